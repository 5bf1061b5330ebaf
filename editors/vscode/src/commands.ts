// The commands of the palette. Those of lenses and hovers are the server's own.

import * as vscode from "vscode";
import { currentSpecification, openDocument } from "./documents";
import type { State } from "./protocol";
import type { Server } from "./server";
import type { Simulator } from "./simulator";
import type { States } from "./states";
import type { Table } from "./table";

interface Parts {
  server: Server;
  states: States;
  table: Table;
  simulator: Simulator;
}

export function registerCommands(
  context: vscode.ExtensionContext,
  { server, states, table, simulator }: Parts,
): vscode.Disposable {
  const target = (document: vscode.TextDocument) => ({ uri: document.uri.toString() });
  const commands: Record<string, (uri?: unknown) => unknown> = {
    proveFile: onSpecification((document) => server.execute("setspec.prove", target(document))),
    proveFileLonger: onSpecification((document) => server.execute("setspec.proveLonger", target(document))),
    cancelProofs: () => server.execute("setspec.cancel"),
    openSimulator: onSpecification((document) => {
      simulator.open({ ...target(document), name: machineAtCursor(document, states.get(document)) });
    }),
    showTable: onSpecification((document) => {
      table.show(document);
    }),
    showActions: onSpecification((document) => showActions(states.get(document))),
    openSample: () => openSample(context),
    newMachine,
    restartServer: () => server.restart(),
    showLog: () => {
      server.log.show();
    },
  };
  return vscode.Disposable.from(
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(`setspec.${name}`, run)),
  );
}

/** A button in an editor's title passes that editor's URI, which need not be the active one. */
function onSpecification(run: (document: vscode.TextDocument) => unknown): (uri?: unknown) => unknown {
  return (uri) => {
    const document = uri instanceof vscode.Uri ? openDocument(uri.toString()) : currentSpecification();
    return document ? run(document) : vscode.window.showInformationMessage("Open a .sets, {log}, B or Z file first.");
  };
}

function machineAtCursor(document: vscode.TextDocument, state: State | undefined): string | undefined {
  const line =
    vscode.window.visibleTextEditors.find((editor) => editor.document === document)?.selection.active.line ?? 0;
  return (state?.machines.findLast((machine) => machine.range.start.line <= line) ?? state?.machines[0])?.name;
}

async function showActions(state: State | undefined): Promise<void> {
  const hasMachine = Boolean(state?.machines.length);
  const hasProblem = Boolean(state?.errors) || state?.results.some((result) => result.tone === "bad");
  const actions = [
    { when: state?.busy, label: "$(debug-stop) Cancel proofs", command: "setspec.cancelProofs" },
    { when: hasProblem, label: "$(error) Go to the next problem", command: "editor.action.marker.next" },
    {
      when: state?.results.some((result) => result.timedOut),
      label: "$(watch) Prove for longer",
      command: "setspec.proveFileLonger",
    },
    { when: true, label: "$(refresh) Prove this file", command: "setspec.proveFile" },
    { when: hasMachine, label: "$(table) Show operations against invariants", command: "setspec.showTable" },
    { when: hasMachine, label: "$(debug-start) Open the simulator", command: "setspec.openSimulator" },
    { when: true, label: "$(output) Show the server's log", command: "setspec.showLog" },
  ];
  const action = await vscode.window.showQuickPick(
    actions.filter(({ when }) => when),
    { placeHolder: state?.summary },
  );
  if (action) await vscode.commands.executeCommand(action.command);
}

/** Opens a copy that can be edited and saved. One that the user has changed is kept. */
async function openSample(context: vscode.ExtensionContext): Promise<void> {
  const { fs } = vscode.workspace;
  const copy = vscode.Uri.joinPath(vscode.Uri.file(context.globalStorageUri.fsPath), "lift.sets");
  const exists = await fs.stat(copy).then(
    () => true,
    () => false,
  );
  if (!exists)
    await fs.writeFile(copy, await fs.readFile(vscode.Uri.joinPath(context.extensionUri, "samples", "lift.sets")));
  await vscode.window.showTextDocument(copy, { viewColumn: besideWalkthrough(), preview: false });
}

async function newMachine(): Promise<void> {
  const document = await vscode.workspace.openTextDocument({ language: "setspec" });
  await vscode.window.showTextDocument(document, besideWalkthrough());
  await vscode.commands.executeCommand("editor.action.insertSnippet", { langId: "setspec", name: "A state machine" });
}

function besideWalkthrough(): vscode.ViewColumn {
  const coversSomething = !vscode.window.activeTextEditor && vscode.window.tabGroups.activeTabGroup.activeTab;
  return coversSomething ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
}
