// Draws integers and sets of integers on one line. The server has laid them out between 0 and 1.

import type { NumberLine, NumberLineRow } from "../../protocol";
import { html, svg } from "../dom";

const ROW_HEIGHT = 20;
/** The room on each side for labels and for sets that have no end, in per cent. */
const MARGIN = 4;

const percent = (at: number) => MARGIN + at * (100 - 2 * MARGIN);
const x = (at: number) => `${percent(at)}%`;

function shapes({ kind, spans }: NumberLineRow, y: number): SVGElement[] {
  if (spans.length === 0) return [svg("text", { x: x(0), y: y + 4, class: "empty" }, "empty")];
  return spans.map(({ from, to }) => {
    if (kind === "integer")
      return svg("svg", { x: x(from ?? 0), y }, svg("path", { d: "M-6 -6h12l-6 12z", class: "marker" }));
    const ends = { x1: from === undefined ? "0%" : x(from), x2: to === undefined ? "100%" : x(to) };
    return svg("line", {
      ...ends,
      y1: y,
      y2: y,
      class: from === undefined || to === undefined ? "span endless" : "span",
    });
  });
}

export function numberLine({ ticks, breaks, rows }: NumberLine, changed: Set<string>): HTMLElement {
  const axis = rows.length * ROW_HEIGHT + 4;
  const picture = svg(
    "svg",
    {
      width: "100%",
      height: axis + 20,
      role: "img",
      "aria-label": `Number line of ${rows.map((row) => row.name).join(", ")}`,
    },
    svg("line", { x1: "0%", x2: "100%", y1: axis, y2: axis, class: "axis" }),
    ...ticks.flatMap(({ at, label }) => [
      svg("line", { x1: x(at), x2: x(at), y1: 0, y2: axis + 4, class: "grid" }),
      svg(
        "text",
        {
          x: x(at),
          y: axis + 16,
          "text-anchor": label.length > 3 && at === 1 ? "end" : label.length > 3 && at === 0 ? "start" : "middle",
        },
        label,
      ),
    ]),
    ...breaks.map((at) => svg("svg", { x: x(at), y: axis }, svg("path", { d: "M-4 4l3-8M1 4l3-8", class: "axis" }))),
    ...rows.map((row, index) =>
      svg(
        "g",
        { class: changed.has(row.name) ? "row changed" : "row", "data-name": row.name },
        ...shapes(row, (index + 0.5) * ROW_HEIGHT),
      ),
    ),
  );
  const names = html(
    "div",
    { class: "names", "aria-hidden": "true" },
    ...rows.map(({ name }) => html("div", {}, name)),
  );
  return html("figure", { class: "number-line" }, names, picture);
}
