// The server's latest state of each document: the one source of every view.

import * as vscode from "vscode";
import { isSpecification, normalised, openDocument } from "./documents";
import type { State } from "./protocol";
import { outdated } from "./tones";

/** The server answers an edit within milliseconds. Waiting this long for it spares the marks a flicker per key. */
const GRACE_MS = 200;

export class States implements vscode.Disposable {
  private readonly byUri = new Map<string, State>();
  private readonly changed = new vscode.EventEmitter<vscode.TextDocument>();
  readonly onDidChange = this.changed.event;

  private readonly subscriptions = vscode.Disposable.from(
    this.changed,
    vscode.workspace.onDidCloseTextDocument((document) => this.byUri.delete(document.uri.toString())),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (!isSpecification(document)) return;
      const { version } = document;
      setTimeout(() => {
        if ((this.byUri.get(document.uri.toString())?.version ?? version) < version) this.changed.fire(document);
      }, GRACE_MS);
    }),
  );

  /** A state that is behind the text holds no verdicts. */
  get(document: vscode.TextDocument): State | undefined {
    const state = this.byUri.get(document.uri.toString());
    return state && state.version !== document.version ? outdated(state) : state;
  }

  receive(state: State): void {
    const document = openDocument(state.uri);
    if (!document) return;
    this.byUri.set(normalised(state.uri), state);
    if (state.version === document.version) this.changed.fire(document);
  }

  clear(): void {
    this.byUri.clear();
    for (const document of vscode.workspace.textDocuments.filter(isSpecification)) this.changed.fire(document);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
