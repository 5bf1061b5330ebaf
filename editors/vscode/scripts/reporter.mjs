// Reports a run of Node's tests: a line for each test, and last what failed and where to look, without stack traces.

import path from "node:path";

/** @param {AsyncIterable<import("node:test/reporters").TestEvent>} events */
export default async function* report(events) {
  const failures = [];
  for await (const { type, data } of events) {
    if (type === "test:stdout" || type === "test:stderr") yield data.message;
    if (type !== "test:pass" && type !== "test:fail") continue;
    const mark = type === "test:fail" ? "✖" : data.skip ? "-" : "✔";
    if (data.details.type !== "suite")
      yield `${mark} ${data.name} (${(data.details.duration_ms / 1000).toFixed(1)} s)\n`;
    if (type === "test:pass") continue;
    const { error } = data.details;
    if (!("failureType" in error && error.failureType === "subtestsFailed"))
      failures.push(describe(data.name, error.cause instanceof Error ? error.cause : error));
  }
  yield* failures;
}

/**
 * @param {string} name
 * @param {Error} error
 */
function describe(name, error) {
  const place = error.stack?.match(/[^\s(]+\.test\.[a-z]+:\d+/g)?.at(-1);
  const lines = [error.message.trimEnd(), `Failed: ${name}${place ? ` (${path.basename(place)})` : ""}`];
  if ("screenshot" in error) lines.push(`Screenshot: ${String(error.screenshot)}`);
  return `\n${lines.join("\n")}\n`;
}
