// Starts the language server, keeps it running, and carries messages to it.

import { access, constants } from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";
import {
  CloseAction,
  ErrorAction,
  LanguageClient,
  RevealOutputChannelOn,
  State as ClientState,
  type ErrorHandler,
} from "vscode-languageclient/node";
import { LATEX, OWN, isSpecification } from "./documents";
import { leaveLatexAlone } from "./latex";
import type { State, Target } from "./protocol";
import type { States } from "./states";

/** The only commands that a link in a hover may run. */
const HOVER_COMMANDS = [
  "prove",
  "proveLonger",
  "nextSolution",
  "anotherCounterexample",
  "simulate",
  "cancel",
  "addInvariants",
].map((name) => `setspec.${name}`);
const MOST_RESTARTS = 4;
const RESTART_WINDOW_MS = 3 * 60 * 1000;

export class Server {
  readonly log = vscode.window.createOutputChannel("setspec");
  /** Why no server runs, where none will until the user acts. */
  failure: string | undefined;
  private client: LanguageClient | undefined;
  private restarting = Promise.resolve();
  private readonly simulateAsked = new vscode.EventEmitter<Target>();
  readonly onSimulate = this.simulateAsked.event;
  private readonly stopped = new vscode.EventEmitter<void>();
  readonly onDidStop = this.stopped.event;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly states: States,
  ) {
    context.subscriptions.push(
      this.log,
      this.simulateAsked,
      this.stopped,
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("setspec.server.path")) void this.restart();
        else if (change.affectsConfiguration("setspec"))
          this.notify("workspace/didChangeConfiguration", { settings: { setspec: settings() } });
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        this.reportCursor(textEditor);
      }),
    );
  }

  restart(): Promise<void> {
    this.restarting = this.restarting.then(() => this.stop()).then(() => this.start());
    return this.restarting;
  }

  async stop(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    // A server that has died or never started cannot be shut down, and need not be.
    if (client?.isRunning()) await client.dispose().catch(() => undefined);
  }

  async request<Answer>(method: string, parameters: object): Promise<Answer> {
    await this.restarting;
    if (!this.client || this.failure !== undefined)
      throw new Error(this.failure ?? "The setspec server is not running.");
    return this.client.sendRequest<Answer>(method, parameters);
  }

  async execute(command: string, target?: Target): Promise<void> {
    await this.request("workspace/executeCommand", { command, arguments: target ? [target] : [] });
  }

  notify(method: string, parameters: object): void {
    if (this.client?.isRunning()) this.client.sendNotification(method, parameters).catch(() => undefined);
  }

  private reportCursor({ document, selection: { active } }: vscode.TextEditor): void {
    if (!isSpecification(document)) return;
    this.notify("setspec/cursor", {
      uri: document.uri.toString(),
      position: { line: active.line, character: active.character },
    });
  }

  private async start(): Promise<void> {
    const command = this.binary();
    this.failure = undefined;
    this.states.clear();
    try {
      if (path.isAbsolute(command)) await access(command, constants.X_OK);
      this.client = this.createClient(command);
      await this.client.start();
    } catch (error) {
      this.fail(`The setspec server at ${command} did not start: ${messageOf(error)}`);
    }
  }

  private binary(): string {
    // VS Code hides this setting of a workspace that is not trusted: see restrictedConfigurations in package.json.
    const chosen = vscode.workspace.getConfiguration("setspec").get("server.path", "").trim();
    if (chosen === "")
      return this.context.asAbsolutePath(path.join("bin", process.platform === "win32" ? "setspec.exe" : "setspec"));
    const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
    return folder === undefined || chosen === path.basename(chosen) ? chosen : path.resolve(folder, chosen);
  }

  private createClient(command: string): LanguageClient {
    // Windows looks for a bare command in the working directory first, so that must not be the workspace.
    const executable = { command, args: ["lsp"], options: { cwd: this.context.extensionPath } };
    const client: LanguageClient = new LanguageClient("setspec", "setspec", executable, {
      documentSelector: [...OWN, LATEX],
      initializationOptions: () => ({ views: true, ...settings() }),
      markdown: { isTrusted: { enabledCommands: HOVER_COMMANDS } },
      outputChannel: this.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      errorHandler: this.restartOnDeath(command),
      middleware: {
        executeCommand: (name, parameters, next): unknown => {
          if (name !== "setspec.simulate") return next(name, parameters);
          this.simulateAsked.fire(parameters[0] as Target);
          return null;
        },
      },
    });
    client.registerFeature(leaveLatexAlone(client));
    client.onNotification("setspec/state", (state: State) => {
      this.states.receive(state);
    });
    client.onDidChangeState(({ newState }) => {
      if (newState !== ClientState.Stopped) return;
      this.states.clear();
      this.stopped.fire();
    });
    return client;
  }

  private restartOnDeath(command: string): ErrorHandler {
    let deaths: number[] = [];
    return {
      error: () => ({ action: ErrorAction.Continue, handled: true }),
      closed: () => {
        if (this.failure !== undefined) return { action: CloseAction.DoNotRestart, handled: true };
        deaths = [...deaths.filter((time) => time > Date.now() - RESTART_WINDOW_MS), Date.now()];
        if (deaths.length > MOST_RESTARTS) {
          this.fail(`The setspec server at ${command} stopped ${deaths.length} times in a row and was not restarted.`);
          return { action: CloseAction.DoNotRestart, handled: true };
        }
        void vscode.window
          .showWarningMessage("The setspec server stopped unexpectedly and was restarted.", "Show Log")
          .then((choice) => {
            if (choice) this.log.show();
          });
        return { action: CloseAction.Restart, handled: true };
      },
    };
  }

  private fail(message: string): void {
    this.failure = message;
    this.log.appendLine(message);
    this.states.clear();
    // A notification turns [text](command:...) into a link, and a path may hold anything.
    void vscode.window.showErrorMessage(message.replaceAll("](", "] ("), "Open Settings", "Show Log").then((choice) => {
      if (choice === "Show Log") this.log.show();
      else if (choice) void vscode.commands.executeCommand("workbench.action.openSettings", "setspec.server.path");
    });
  }
}

function settings(): object {
  const chosen = vscode.workspace.getConfiguration("setspec");
  return {
    timeout: chosen.get<number>("timeout"),
    prove: chosen.get<string>("prove"),
    libraries: chosen.get<string[]>("libraries"),
    maxint: chosen.get<number | string | null>("maxint") ?? null,
  };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
