// The sections that show values: the state, the constants and the invariants.

import type { Constant, Entries, Invariant, Shown } from "../../protocol";
import { html } from "../dom";
import { sourceLink } from "../host";
import { mark } from "../marks";
import { act, control, field, formulaLink, section } from "./controls";

/** Records are rows under their fields, an array is a row under its indices, and any other relation has two columns. */
function entryRows({ kind, columns, entries }: Entries): (HTMLElement | false | undefined)[][] {
  const cell = ({ value, changed }: { value: string; changed: boolean }) =>
    html("td", { class: changed && "changed" }, value);
  const keys = entries.map(({ key }) => html("th", {}, key));
  if (columns) {
    const hasKeys = entries.some(({ key }) => key !== "");
    const titles = columns.map((name) => html("th", { scope: "col" }, name));
    const records = entries.map(({ cells = [] }, index) => [hasKeys && keys[index], ...cells.map(cell)]);
    return [[hasKeys && html("th", { scope: "col" }), ...titles], ...records];
  }
  const values = entries.map(cell);
  return kind === "array" ? [keys, values] : keys.map((key, index) => [key, values[index]]);
}

function entriesTable(entries: Entries): HTMLElement {
  const { kind, omitted } = entries;
  const rows = entryRows(entries);
  const table = html("table", { class: `entries ${kind}` }, ...rows.map((cells) => html("tr", {}, ...cells)));
  return html(
    "div",
    { class: "scrolls" },
    table,
    omitted > 0 && html("span", { class: "quiet" }, `and ${omitted} more`),
  );
}

function valueRow({ name, value, changed, entries }: Shown): HTMLElement {
  return html(
    "tr",
    { class: changed && "changed", "data-name": name },
    html("th", { scope: "row" }, name),
    html(
      "td",
      { class: "dot" },
      changed && html("span", { role: "img", "aria-label": "changed", title: "Changed by the last step" }, "●"),
    ),
    html("td", { class: "value" }, entries ? entriesTable(entries) : html("code", {}, value)),
  );
}

function valuesTable(values: Shown[]): HTMLElement {
  return html("table", { class: "values" }, ...values.map(valueRow));
}

export function valuesSection(title: string, values: Shown[]): HTMLElement | false {
  return values.length > 0 && section(title, valuesTable(values));
}

/** The state of each level that the machine refines. Under a level's heading, its names need no prefix. */
export function levelSections(state: Shown[]): HTMLElement[] {
  const variablesOf = (level: string) =>
    state
      .filter((variable) => variable.level === level)
      .map(({ name, ...rest }) => ({
        ...rest,
        name: name.startsWith(`${level}.`) ? name.slice(level.length + 1) : name,
      }));
  const levels = new Set(state.flatMap(({ level }) => level ?? []));
  return [...levels].map((level) =>
    html(
      "section",
      { "aria-label": `State of ${level}` },
      html("h2", {}, "State of ", html("span", { class: "name" }, level)),
      valuesTable(variablesOf(level)),
    ),
  );
}

export function constantsSection(constants: Constant[]): HTMLElement | false {
  const apply = () => {
    act({ kind: "constants", values: Object.fromEntries(rows.map(({ name, input }) => [name, input.value])) });
  };
  const rows = constants.map(({ name, value, chosen, entries }) => ({
    name,
    entries,
    input: field(`constant ${name}`, { label: name, value: chosen, placeholder: `any, now ${value}` }, apply),
  }));
  const table = html(
    "table",
    { class: "values" },
    ...rows.map(({ name, input, entries }) =>
      html(
        "tr",
        {},
        html("th", { scope: "row" }, name),
        html("td", { class: "value" }, input, entries && entriesTable(entries)),
      ),
    ),
  );
  const title = "A constant that is left empty stays open: the solver picks a value that suits the trace";
  return rows.length > 0 && section("Constants", table, control("Set constants", { title }, apply));
}

export function invariantsSection(invariants: Invariant[]): HTMLElement | false {
  const tones = { holds: "good", broken: "bad", unknown: "unknown" } as const;
  const items = invariants.map(({ name, location, truth, formula }) =>
    html(
      "li",
      { class: truth },
      mark(tones[truth], truth),
      sourceLink(`invariant ${name}`, location, name),
      formula && formulaLink(`conjunct ${name}`, formula),
    ),
  );
  return items.length > 0 && section("Invariants", html("ul", { class: "invariants" }, ...items));
}
