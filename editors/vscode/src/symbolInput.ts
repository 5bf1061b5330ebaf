// Turns `\in` into `∈` as the author types, and offers the names after a backslash.

import * as vscode from "vscode";
import { SYMBOLS, replacements } from "./symbols";

/** VS Code refuses an edit that a key press has overtaken, so a fast typist needs several tries. */
const ATTEMPTS = 50;

export function enableSymbolInput(): vscode.Disposable {
  let replacing = Promise.resolve();
  return vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges, reason }) => {
      const editor = vscode.window.activeTextEditor;
      const isUndoOrRedo = reason !== undefined;
      if (editor?.document !== document || isUndoOrRedo || !isEnabled(document)) return;
      for (const {
        range: { start },
        text,
      } of contentChanges) {
        if (!isOneKey(text) || start.line >= document.lineCount) continue;
        if (!/\\[a-zA-Z]+$/.test(document.lineAt(start.line).text.slice(0, start.character))) continue;
        replacing = replacing.then(() => replaceInLine(editor, start.line)).catch(() => undefined);
      }
    }),
    vscode.languages.registerCompletionItemProvider("setspec", { provideCompletionItems }),
  );
}

function isEnabled(document: vscode.TextDocument): boolean {
  return document.languageId === "setspec" && vscode.workspace.getConfiguration("setspec").get("symbolInput", true);
}

/** A key may also bring a closing bracket, or a new line's indentation. */
function isOneKey(text: string): boolean {
  return /^([^\p{L}\p{N}_]{1,2}|\s+)$/u.test(text);
}

async function replaceInLine(editor: vscode.TextEditor, line: number): Promise<void> {
  const { document } = editor;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    // A name that ends the line is complete only once the cursor has left it.
    const text = document.lineAt(line).text + (editor.selection.active.line > line ? "\n" : "");
    const found = replacements(text, () => document.getText());
    if (found.length === 0) return;
    const applied = await editor.edit((edit) => {
      for (const { start, end, symbol } of found) edit.replace(new vscode.Range(line, start, line, end), symbol);
    });
    if (applied) return;
  }
}

function provideCompletionItems(document: vscode.TextDocument, position: vscode.Position): vscode.CompletionItem[] {
  const typed = /(?<!\/)\\[a-zA-Z]*$/.exec(document.lineAt(position).text.slice(0, position.character));
  if (!typed || !isEnabled(document)) return [];
  const range = new vscode.Range(position.with({ character: typed.index }), position);
  return [...SYMBOLS].map(([name, symbol]) => {
    const item = new vscode.CompletionItem(
      { label: `\\${name}`, description: symbol },
      vscode.CompletionItemKind.Operator,
    );
    item.insertText = symbol;
    item.range = range;
    return item;
  });
}
