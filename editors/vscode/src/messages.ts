// What passes between the extension and its web views.

import type { Action, Location, Simulation, State } from "./protocol";

export interface TableContent {
  file: string;
  state?: State;
}

export interface SimulatorContent {
  simulation?: Simulation;
  /** Why the last request failed; the simulation is then the one from before. */
  error?: string;
  busy: boolean;
}

export type SimulatorRequest = { kind: "act"; action: Action } | { kind: "save" | "stop" };

export type ViewMessage<Request> =
  { kind: "ready" } | { kind: "reveal"; location: Location } | { kind: "request"; request: Request };
