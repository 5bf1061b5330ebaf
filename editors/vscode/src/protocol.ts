// What the server sends beyond standard LSP, as docs/protocol.md and docs/simulator.md describe it.

export interface Position {
  line: number;
  character: number;
}
export interface Range {
  start: Position;
  end: Position;
}
export interface Location {
  uri: string;
  range: Range;
}

/** The argument of every server command. */
export interface Target {
  uri: string;
  name?: string;
}

export type Tone = "good" | "bad" | "unknown" | "running" | "stale";

export interface State {
  uri: string;
  version: number;
  busy: boolean;
  errors: number;
  status: string;
  tone: Tone;
  vacuous?: boolean;
  summary: string;
  note?: string;
  search?: string;
  items: Item[];
  results: Result[];
  machines: Machine[];
}

export interface Item {
  name: string;
  kind: string;
  range: Range;
  status: string;
  tone: Tone;
  vacuous?: boolean;
  summary: string;
}

export interface Result {
  name: string;
  range: Range;
  status: string;
  tone: Tone;
  vacuous?: boolean;
  reason?: string;
  timedOut?: boolean;
}

export interface Machine {
  name: string;
  range: Range;
  invariants: { name: string; location: Location }[];
  operations: { name: string; location: Location; cells: (number | null)[] }[];
}

export interface Simulation {
  session: number;
  machine: string;
  notice?: Notice;
  constants: Constant[];
  state: Shown[];
  outputs: Shown[];
  invariants: Invariant[];
  operations: Operation[];
  numberLine?: NumberLine;
  trace: TraceEntry[];
  position: number;
  length: number;
  hasAnother: boolean;
  canSave: boolean;
}

export interface Formula {
  text: string;
  location: Location;
}

export interface Notice {
  tone: "good" | "bad" | "unknown";
  text: string;
  formula?: Formula;
}

export interface Shown {
  name: string;
  value: string;
  changed: boolean;
  entries?: Entries;
  /** In the state of a refinement: the machine above whose variable it is. */
  level?: string;
}

export interface Constant extends Shown {
  chosen?: string;
}

export interface Entries {
  kind: "array" | "table";
  /** Where the values are records, their fields. Each entry then has a cell for each. */
  columns?: string[];
  entries: { key: string; value: string; changed: boolean; cells?: { value: string; changed: boolean }[] }[];
  omitted: number;
}

export interface Invariant {
  name: string;
  location: Location;
  truth: "holds" | "broken" | "unknown";
  formula?: Formula;
}

export interface Operation {
  name: string;
  location: Location;
  parameters: string[];
  status: "enabled" | "disabled" | "unknown";
  suggestions: string[][];
  blocker?: Formula;
  reason?: string;
}

export interface NumberLine {
  ticks: { at: number; label: string }[];
  breaks: number[];
  rows: NumberLineRow[];
}

export interface NumberLineRow {
  name: string;
  kind: "integer" | "set";
  spans: { from?: number; to?: number }[];
}

export interface TraceEntry {
  step: number;
  label: string;
  branch: number;
  branches: number;
}

export type Action =
  | { kind: "step"; operation: string; arguments: string[] }
  | { kind: "go" | "branch"; step: number }
  | { kind: "constants"; values: Record<string, string> }
  | { kind: "walk"; steps: number; seed: number }
  | { kind: "another" | "restart" | "replay" };

export interface SavedScenario {
  name: string;
  version: number;
  position: Position;
  text: string;
}
