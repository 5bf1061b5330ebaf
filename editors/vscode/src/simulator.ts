// Connects the simulator's panel to a session in the server, which does all the thinking.

import * as vscode from "vscode";
import { normalised, openDocument, reveal } from "./documents";
import type { SimulatorContent, SimulatorRequest } from "./messages";
import { Panel } from "./panel";
import type { Action, SavedScenario, Simulation, Target } from "./protocol";
import { messageOf, type Server } from "./server";
import type { States } from "./states";

/** A pause in typing, after which the trace is replayed on the new text. */
const REPLAY_DELAY_MS = 400;

export class Simulator implements vscode.Disposable {
  private target: Target | undefined;
  private simulation: Simulation | undefined;
  private error: string | undefined;
  /** False once the server that held the session has gone. */
  private sessionLives = false;
  private waiting = 0;
  private queue = Promise.resolve();
  private replayTimer: NodeJS.Timeout | undefined;
  private readonly panel: Panel<SimulatorContent, SimulatorRequest>;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    extension: vscode.Uri,
    private readonly server: Server,
    states: States,
  ) {
    this.panel = new Panel(extension, "simulator", {
      request: (request) => {
        if (request.kind === "act") this.enqueue(() => this.act(request.action));
        else if (request.kind === "save") void this.askNameAndSave();
        else this.tellSession("stop");
      },
      closed: () => {
        this.close();
      },
    });
    this.subscriptions = vscode.Disposable.from(
      this.panel,
      server.onSimulate((target) => {
        this.open(target);
      }),
      server.onDidStop(() => {
        this.sessionLives = false;
      }),
      states.onDidChange((document) => {
        if (this.target && document.uri.toString() === normalised(this.target.uri) && states.get(document))
          this.replaySoon();
      }),
    );
  }

  open(target: Target): void {
    this.close();
    this.target = target;
    this.panel.show("Simulator");
    this.enqueue(() => this.start(target));
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private close(): void {
    clearTimeout(this.replayTimer);
    this.tellSession("close");
    this.target = this.simulation = this.error = undefined;
    this.sessionLives = false;
  }

  private tellSession(what: "stop" | "close"): void {
    if (this.simulation && this.sessionLives)
      this.server.notify(`setspec/simulator/${what}`, { session: this.simulation.session });
  }

  /** Requests go one at a time, so that quick clicks are all taken, in order. */
  private enqueue(work: () => Promise<void>): void {
    const { target } = this;
    this.waiting += 1;
    this.draw();
    this.queue = this.queue.then(async () => {
      try {
        if (target === this.target) await work();
      } catch (error) {
        if (target === this.target) this.error = messageOf(error);
      }
      this.waiting -= 1;
      this.draw();
    });
  }

  private draw(): void {
    this.panel.draw({ simulation: this.simulation, error: this.error, busy: this.waiting > 0 });
  }

  private async start(target: Target): Promise<void> {
    const simulation = await this.server.request<Simulation>("setspec/simulator/open", target);
    if (target !== this.target) {
      this.server.notify("setspec/simulator/close", { session: simulation.session });
      return;
    }
    this.sessionLives = true;
    this.simulation = simulation;
    this.error = undefined;
  }

  private async act(action: Action): Promise<void> {
    const { target } = this;
    if (!target) return;
    if (!this.simulation || !this.sessionLives) return this.start(target);
    const simulation = await this.server.request<Simulation>("setspec/simulator/act", {
      session: this.simulation.session,
      action,
    });
    if (target !== this.target) return;
    this.simulation = simulation;
    this.error = undefined;
  }

  /** The server replays only where the text has changed, in this file or one that it uses. */
  private replaySoon(): void {
    clearTimeout(this.replayTimer);
    this.replayTimer = setTimeout(() => {
      this.enqueue(() => this.act({ kind: "replay" }));
    }, REPLAY_DELAY_MS);
  }

  private async askNameAndSave(): Promise<void> {
    const name = await vscode.window.showInputBox({
      title: "Save as scenario",
      prompt: "A name for the scenario",
      value: "saved_run",
      ignoreFocusOut: true,
    });
    if (name !== undefined) this.enqueue(() => this.save(name.trim()));
  }

  private async save(name: string): Promise<void> {
    const document = this.target && openDocument(this.target.uri);
    if (!this.simulation || !document) throw new Error("Open the machine's file to save a scenario in it.");
    const saved = await this.server.request<SavedScenario>("setspec/simulator/scenario", {
      session: this.simulation.session,
      name,
    });
    const start = new vscode.Position(saved.position.line, saved.position.character);
    const hadUnsavedChanges = document.isDirty;
    const edit = new vscode.WorkspaceEdit();
    edit.insert(document.uri, start, saved.text);
    if (document.version !== saved.version || !(await vscode.workspace.applyEdit(edit))) {
      throw new Error("The file changed while the scenario was being written. Save it again.");
    }
    this.error = undefined;
    const end = { line: start.line + saved.text.split("\n").length - 1, character: 0 };
    await reveal({ uri: document.uri.toString(), range: { start, end } }, true);
    // Whether to save their own edits is the author's decision.
    if (!hadUnsavedChanges) await document.save();
    await this.server.execute("setspec.prove", { uri: document.uri.toString(), name: saved.name });
  }
}
