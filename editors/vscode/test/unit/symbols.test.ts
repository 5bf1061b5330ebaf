import assert from "node:assert/strict";
import { test } from "node:test";
import { replacements } from "../../src/symbols";

function typed(line: string, restOfFile = ""): string {
  return replacements(line, () => `${restOfFile}\n${line}`).reduceRight(
    (text, { start, end, symbol }) => text.slice(0, start) + symbol + text.slice(end),
    line,
  );
}

test("a name becomes its symbol once something ends it", () => {
  assert.equal(typed("x \\in S \\cup{1} \\subseteq "), "x ∈ S ∪{1} ⊆ ");
  assert.equal(typed("𝔽 \\notin "), "𝔽 ∉ ");
  assert.equal(typed("A \\subset"), "A \\subset");
});

test("difference, union, intersection and paths are left alone", () => {
  for (const line of [
    "A \\ B ",
    "A\\B ",
    "A\\{1} ",
    "A \\/ B ",
    "A /\\inter ",
    "A\\inbox ",
    "A\\in2 ",
    'use "a\\in.sets" ',
  ]) {
    assert.equal(typed(line), line);
  }
});

test("a set that the file declares wins over a symbol of the same name", () => {
  assert.equal(typed("slots\\empty ", "var empty: Set(Int)"), "slots\\empty ");
  assert.equal(typed("S = \\empty ", "// never empty\n/* or empty */"), "S = ∅ ");
  assert.equal(typed("y \\in ", "x in S"), "y ∈ ");
});
