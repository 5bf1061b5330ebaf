// How a document's state reads at a glance. The gutter, the status bar and the table all go through here.

import type { State, Tone } from "./protocol";

const TONES: Record<string, Tone> = {
  proved: "good",
  found: "good",
  passed: "good",
  refuted: "bad",
  undefined: "bad",
  failed: "bad",
  running: "running",
  stale: "stale",
};

export function toneOf(state: State): Tone {
  if (state.errors > 0 || state.results.some((result) => result.tone === "bad")) return "bad";
  // Without a bad result, "none" is the answer to a {log} goal.
  if (state.status === "none") return "good";
  return TONES[state.status] ?? "unknown";
}

/** The same state once it may no longer speak of the text: nothing in it is a verdict. */
export function outdated(state: State): State {
  const stale = { status: "stale", tone: "stale" } as const;
  return {
    ...state,
    status: "stale",
    summary: "out of date",
    busy: false,
    errors: 0,
    items: state.items.map((item) => ({ ...item, ...stale })),
    results: state.results.map(({ name, range }) => ({ name, range, ...stale })),
  };
}
