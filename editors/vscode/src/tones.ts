// How a document's state reads at a glance. The gutter, the status bar and the table all go through here.

import type { State, Tone } from "./protocol";

/** A tone, or the sign of a proof that holds only because its hypotheses contradict each other. */
export type Look = Tone | "vacuous";

export function lookOf({ tone, vacuous }: { tone: Tone; vacuous?: boolean }): Look {
  return vacuous ? "vacuous" : tone;
}

/** The server calls a file with errors unknown, but they are as urgent as a counterexample. */
export function toneOf(state: State): Look {
  return state.errors > 0 ? "bad" : lookOf(state);
}

/** The same state once it may no longer speak of the text: nothing in it is a verdict. */
export function outdated(state: State): State {
  const stale = { status: "stale", tone: "stale", vacuous: false } as const;
  return {
    ...state,
    ...stale,
    summary: "out of date",
    busy: false,
    errors: 0,
    items: state.items.map((item) => ({ ...item, ...stale })),
    results: state.results.map(({ name, range }) => ({ name, range, ...stale })),
  };
}
