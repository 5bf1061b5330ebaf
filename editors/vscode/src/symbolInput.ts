// Turns `\in` into `∈` as the author types. The server knows the names, and when a backslash is a set difference.
//
// VS Code's own formatting on type would do, but it drops an edit that the next key overtakes.

import * as vscode from "vscode";
import { toRange } from "./documents";
import type { Range } from "./protocol";
import type { Server } from "./server";

/** Each key that a fast typist presses meanwhile costs one. */
const ATTEMPTS = 100;

export function enableSymbolInput(server: Server): vscode.Disposable {
  let replacing = Promise.resolve();
  return vscode.workspace.onDidChangeTextDocument(({ document, contentChanges, reason }) => {
    const editor = vscode.window.activeTextEditor;
    const isUndoOrRedo = reason !== undefined;
    if (editor?.document !== document || isUndoOrRedo || !isEnabled(document)) return;
    for (const {
      range: { start },
      text,
    } of contentChanges) {
      if (!isOneKey(text) || start.line >= document.lineCount) continue;
      if (!/\\[a-zA-Z]+$/.test(document.lineAt(start.line).text.slice(0, start.character))) continue;
      replacing = replacing.then(() => replaceInLine(server, editor, start.line)).catch(() => undefined);
    }
  });
}

function isEnabled(document: vscode.TextDocument): boolean {
  return document.languageId === "setspec" && vscode.workspace.getConfiguration("setspec").get("symbolInput", true);
}

/** A key that ends a word. It may also bring a closing bracket, or a new line's indentation. */
function isOneKey(text: string): boolean {
  return /^([^\p{L}\p{N}_]{1,2}|\s+)$/u.test(text);
}

async function replaceInLine(server: Server, editor: vscode.TextEditor, line: number): Promise<void> {
  const { document } = editor;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const { version } = document;
    // A name that ends the line is complete only once the cursor has left it.
    const text = document.lineAt(line).text + (editor.selection.active.line > line ? "\n" : "");
    const answers = [...text.matchAll(/\\[a-zA-Z]+(?=([^\p{L}\p{N}_]))/gu)].map(({ 0: name, 1: ch = " ", index }) =>
      server.request<{ range: Range; newText: string }[] | null>("textDocument/onTypeFormatting", {
        textDocument: { uri: document.uri.toString() },
        position: ch === "\n" ? { line: line + 1, character: 0 } : { line, character: index + name.length + ch.length },
        ch,
        options: { tabSize: 2, insertSpaces: true },
      }),
    );
    const edits = (await Promise.all(answers)).flatMap((answer) => answer ?? []);
    if (document.version !== version) continue;
    if (edits.length === 0) return;
    const applied = await editor.edit((builder) => {
      for (const { range, newText } of edits) builder.replace(toRange(range), newText);
    });
    if (applied) return;
  }
}
