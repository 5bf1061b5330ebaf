// The panel with each machine's operations against its invariants. It follows the active specification.

import * as path from "node:path";
import * as vscode from "vscode";
import { isSpecification } from "./documents";
import type { TableContent } from "./messages";
import { Panel } from "./panel";
import type { States } from "./states";

export class Table implements vscode.Disposable {
  private document: vscode.TextDocument | undefined;
  private readonly panel: Panel<TableContent, never>;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    extension: vscode.Uri,
    private readonly states: States,
  ) {
    this.panel = new Panel(extension, "table", {
      request: () => undefined,
      closed: () => {
        this.document = undefined;
      },
    });
    this.subscriptions = vscode.Disposable.from(
      this.panel,
      states.onDidChange((document) => {
        if (document === this.document) this.draw(document);
      }),
      vscode.workspace.onDidCloseTextDocument((document) => {
        if (document === this.document) this.draw(document);
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (this.document && editor && isSpecification(editor.document)) this.draw(editor.document);
      }),
    );
  }

  show(document: vscode.TextDocument): void {
    this.panel.show("Proof Table");
    this.draw(document);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private draw(document: vscode.TextDocument): void {
    this.document = document;
    this.panel.draw({ file: path.basename(document.fileName), state: this.states.get(document) });
  }
}
