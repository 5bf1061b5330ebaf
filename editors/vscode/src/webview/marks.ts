// The sign for each tone. They differ by shape as well as colour.

import type { Look } from "../tones";
import { html } from "./dom";

const SIGNS: Record<Look, string> = { good: "✓", vacuous: "⚠", bad: "✗", unknown: "?", running: "⧖", stale: "◌" };

export function mark(tone: Look, label: string): HTMLElement {
  return html("span", { class: `mark ${tone}`, role: "img", "aria-label": label }, SIGNS[tone]);
}
