// Draws each machine's operations against its invariants.

import type { TableContent } from "../messages";
import type { Location, Machine, Result } from "../protocol";
import { lookOf } from "../tones";
import { html, redraw } from "./dom";
import { receive, sourceLink } from "./host";
import { mark } from "./marks";

function cell(result: Result | undefined, operation: Location): HTMLElement {
  if (!result) return html("td", {});
  const status = result.vacuous ? "proved vacuously" : result.status;
  const verdict = `${result.name}: ${status}${result.reason === undefined ? "" : `, ${result.reason}`}`;
  const link = sourceLink(result.name, operation, mark(lookOf(result), verdict));
  link.title = verdict;
  return html("td", { class: result.tone }, link);
}

function table({ name, invariants, operations }: Machine, results: Result[]): HTMLElement {
  const columns = invariants.map((invariant) =>
    html("th", { scope: "col" }, sourceLink(`${name} column ${invariant.name}`, invariant.location, invariant.name)),
  );
  const rows = operations.map((operation) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, sourceLink(`${name} row ${operation.name}`, operation.location, operation.name)),
      ...operation.cells.map((index) => cell(index === null ? undefined : results[index], operation.location)),
    ),
  );
  const body =
    invariants.length === 0
      ? html("p", { class: "quiet" }, "This machine has no invariant yet.")
      : html("table", {}, html("thead", {}, html("tr", {}, html("td", {}), ...columns)), html("tbody", {}, ...rows));
  return html("section", {}, html("h1", {}, name), body);
}

receive(({ file, state }: TableContent) => {
  const note = !state ? "no verdicts" : state.machines.length === 0 ? "no machine" : state.summary;
  redraw(
    html("p", { class: "quiet", role: "status" }, `${file}: ${note}`),
    ...(state?.note === undefined ? [] : [html("p", { class: "quiet" }, state.note)]),
    ...(state?.machines.map((machine) => table(machine, state.results)) ?? []),
  );
});
