// The status bar's summary of the specification in view.

import * as vscode from "vscode";
import { isLatex, isSpecification } from "./documents";
import type { Server } from "./server";
import type { States } from "./states";
import { type Look, toneOf } from "./tones";

const ICONS: Record<Look, string> = {
  good: "check",
  vacuous: "warning",
  bad: "error",
  unknown: "question",
  running: "loading~spin",
  stale: "circle-large-outline",
};
const BACKGROUNDS: Partial<Record<Look, string>> = {
  bad: "statusBarItem.errorBackground",
  unknown: "statusBarItem.warningBackground",
  vacuous: "statusBarItem.warningBackground",
};

export function showStatusBar(server: Server, states: States): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("verdicts", vscode.StatusBarAlignment.Left);
  item.name = "setspec";

  function show(tone: Look, text: string, tooltip: string, command: string): void {
    const background = BACKGROUNDS[tone];
    item.text = `$(${ICONS[tone]}) ${text}`;
    item.tooltip = tooltip;
    item.command = command;
    item.backgroundColor = background === undefined ? undefined : new vscode.ThemeColor(background);
    item.accessibilityInformation = { label: `setspec: ${text}` };
    item.show();
  }

  function update(): void {
    // No editor is active while one of our panels has the focus.
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    const candidates = activeTextEditor ? [activeTextEditor] : visibleTextEditors;
    const document = candidates.map((editor) => editor.document).find(isSpecification);
    const state = document && states.get(document);
    void vscode.commands.executeCommand("setContext", "setspec.hasMachine", Boolean(state?.machines.length));
    // The server says nothing of a LaTeX file whose Z is only quoted or commented out.
    const isZ = Boolean(state && isLatex(document));
    void vscode.commands.executeCommand("setContext", "setspec.hasZ", isZ);
    if (!document || (isLatex(document) && !isZ && server.failure === undefined)) item.hide();
    else if (server.failure !== undefined)
      show("bad", "setspec is not running", `${server.failure} Click to try again.`, "setspec.restartServer");
    else if (!state) show("running", "setspec is starting", "Click for the log", "setspec.showLog");
    else if (state.search !== undefined) show("running", state.summary, state.search, "setspec.showActions");
    else show(toneOf(state), state.summary, "setspec: click for proof actions", "setspec.showActions");
  }

  update();
  return vscode.Disposable.from(
    item,
    states.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.onDidChangeVisibleTextEditors(update),
  );
}
