// How a document's state reads at a glance. The gutter, the status bar and the table all go through here.

import type { State, Tone } from "./protocol";

/** The server calls a file with errors unknown, but they are as urgent as a counterexample. */
export function toneOf(state: State): Tone {
  return state.errors > 0 ? "bad" : state.tone;
}

/** The same state once it may no longer speak of the text: nothing in it is a verdict. */
export function outdated(state: State): State {
  const stale = { status: "stale", tone: "stale" } as const;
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
