import assert from "node:assert/strict";
import { test } from "node:test";
import type { State, Tone } from "../../src/protocol";
import { outdated, toneOf } from "../../src/tones";

function state(status: string, tone: Tone, errors = 0): State {
  const range = { start: { line: 0, character: 0 }, end: { line: 0, character: 1 } };
  const result = { name: "claim", range, status, tone };
  const items = [{ ...result, kind: "lemma", summary: status }];
  return {
    uri: "file:///a.sets",
    version: 1,
    busy: false,
    errors,
    tone,
    status,
    summary: status,
    items,
    results: [result],
    machines: [],
  };
}

test("only finished proofs in a file without errors look good", () => {
  assert.equal(toneOf(state("proved", "good")), "good");
  assert.equal(toneOf(state("proved", "good", 1)), "bad");
  assert.equal(toneOf(state("running", "running")), "running");
  assert.equal(toneOf(state("unknown", "unknown")), "unknown");
});

test("an outdated state holds no verdict", () => {
  const old = outdated(state("proved", "good"));
  assert.deepEqual([toneOf(old), old.items[0]?.tone, old.results[0]?.tone], ["stale", "stale", "stale"]);
});

test("a vacuous proof has a look of its own, until it is outdated", () => {
  const vacuous = { ...state("proved", "unknown"), vacuous: true };
  assert.deepEqual([toneOf(vacuous), toneOf(outdated(vacuous))], ["vacuous", "stale"]);
});
