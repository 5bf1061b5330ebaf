// What a developer sees when a test fails.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";

const STORY = `const { describe, test } = require("node:test");
describe("a story", () => {
  test("a bad scene", () => { throw Object.assign(new Error("no tick"), { screenshot: "bad.png" }); });
  test("a later scene", () => {});
});
`;

test("a failure ends with the test's name and its screenshot, and has no stack trace", (context) => {
  const folder = mkdtempSync(path.join(tmpdir(), "setspec-"));
  context.after(() => {
    rmSync(folder, { recursive: true });
  });
  const file = path.join(folder, "story.test.cjs");
  writeFileSync(file, STORY);
  const { status, stdout } = spawnSync(process.execPath, ["--test", "--test-reporter=./scripts/reporter.mjs", file], {
    encoding: "utf8",
    // With this variable, it would report to the run that this test is part of.
    env: { ...process.env, NODE_TEST_CONTEXT: undefined },
  });
  assert.equal(status, 1);
  assert.equal(
    stdout.replace(/ \([\d.]+ s\)/g, ""),
    "✖ a bad scene\n✔ a later scene\n\nno tick\nFailed: a bad scene (story.test.cjs:3)\nScreenshot: bad.png\n",
  );
});
