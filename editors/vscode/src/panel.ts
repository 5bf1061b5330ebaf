// A web view beside the editor that may load our own script and style sheets, and nothing else.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { reveal } from "./documents";
import type { ViewMessage } from "./messages";

export class Panel<Content, Request> {
  private panel: vscode.WebviewPanel | undefined;
  private content: Content | undefined;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly name: "table" | "simulator",
    private readonly events: { request: (request: Request) => void; closed: () => void },
  ) {}

  show(title: string): void {
    this.panel ??= this.create(title);
    this.panel.title = title;
    this.panel.reveal();
  }

  draw(content: Content): void {
    this.content = content;
    void this.panel?.webview.postMessage(content);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(title: string): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(`setspec.${this.name}`, title, vscode.ViewColumn.Beside, {
      enableScripts: true,
      localResourceRoots: ["dist", "media"].map((folder) => vscode.Uri.joinPath(this.extension, folder)),
    });
    panel.iconPath = vscode.Uri.joinPath(this.extension, "media", "icon.png");
    panel.webview.html = this.page(panel.webview);
    panel.webview.onDidReceiveMessage((message: ViewMessage<Request>) => {
      if (message.kind === "reveal") void reveal(message.location);
      else if (message.kind === "request") this.events.request(message.request);
      else if (this.content !== undefined) this.draw(this.content);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.content = undefined;
      this.events.closed();
    });
    return panel;
  }

  /** Holds nothing from a user's file: that arrives in messages, and becomes text nodes. */
  private page(webview: vscode.Webview): string {
    const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(this.extension, file)).toString();
    const nonce = randomUUID();
    const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
    return `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="${policy}">
          <meta name="viewport" content="width=device-width, initial-scale=1">
          <link rel="stylesheet" href="${address("media/panel.css")}">
          <link rel="stylesheet" href="${address(`media/${this.name}.css`)}">
        </head>
        <body><script nonce="${nonce}" src="${address(`dist/${this.name}.js`)}"></script></body>
      </html>`;
  }
}
