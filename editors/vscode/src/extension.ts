// The extension's entry point. It shows what the server says, and knows nothing of the notations.

import type * as vscode from "vscode";
import { registerCommands } from "./commands";
import { showGutterMarks } from "./gutter";
import { Server } from "./server";
import { Simulator } from "./simulator";
import { States } from "./states";
import { showStatusBar } from "./statusBar";
import { enableSymbolInput } from "./symbolInput";
import { Table } from "./table";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const states = new States();
  server = new Server(context, states);
  const table = new Table(context.extensionUri, states);
  const simulator = new Simulator(context.extensionUri, server, states);
  context.subscriptions.push(
    states,
    table,
    simulator,
    showGutterMarks(context, states),
    showStatusBar(server, states),
    enableSymbolInput(server),
    registerCommands(context, { server, states, table, simulator }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
