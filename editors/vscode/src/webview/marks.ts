// The sign for each tone. They differ by shape as well as colour.

import type { Tone } from "../protocol";
import { html } from "./dom";

const SIGNS: Record<Tone, string> = { good: "✓", bad: "✗", unknown: "?", running: "⧖", stale: "◌" };

export function mark(tone: Tone, label: string): HTMLElement {
  return html("span", { class: `mark ${tone}`, role: "img", "aria-label": label }, SIGNS[tone]);
}
