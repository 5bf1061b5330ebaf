// One mark in the gutter beside each item that has a verdict.

import * as vscode from "vscode";
import type { States } from "./states";
import { type Look, lookOf } from "./tones";

/** Where items share a line, the earliest tone here gets the mark. */
const WORST_FIRST: Look[] = ["bad", "running", "stale", "unknown", "vacuous", "good"];

export function showGutterMarks(context: vscode.ExtensionContext, states: States): vscode.Disposable {
  const marks = WORST_FIRST.map((tone) => ({
    tone,
    decoration: vscode.window.createTextEditorDecorationType({
      gutterIconPath: vscode.Uri.joinPath(context.extensionUri, "media", "marks", `${tone}.svg`),
      rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    }),
  }));

  function draw(editor: vscode.TextEditor): void {
    const items = states.get(editor.document)?.items ?? [];
    const taken = new Set<number>();
    for (const { tone, decoration } of marks) {
      const ranges = [];
      for (const {
        range: { start },
      } of items.filter((item) => lookOf(item) === tone)) {
        if (!taken.has(start.line))
          ranges.push(new vscode.Range(start.line, start.character, start.line, start.character));
        taken.add(start.line);
      }
      editor.setDecorations(decoration, ranges);
    }
  }

  return vscode.Disposable.from(
    ...marks.map((mark) => mark.decoration),
    vscode.window.onDidChangeVisibleTextEditors((editors) => {
      editors.forEach(draw);
    }),
    states.onDidChange((document) => {
      vscode.window.visibleTextEditors.filter((editor) => editor.document === document).forEach(draw);
    }),
  );
}
