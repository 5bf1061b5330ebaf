// Draws each machine's operations against its invariants.

import type { TableContent } from "../messages";
import type { Location, Machine, Result } from "../protocol";
import { html, redraw } from "./dom";
import { receive, sourceLink } from "./host";
import { mark } from "./marks";

function cell(result: Result | undefined, operation: Location): HTMLElement {
  if (!result) return html("td", {});
  const verdict = `${result.name}: ${result.status}${result.reason === undefined ? "" : `, ${result.reason}`}`;
  const link = sourceLink(result.name, operation, mark(result.tone, verdict));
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
    ...(state?.machines.map((machine) => table(machine, state.results)) ?? []),
  );
});
