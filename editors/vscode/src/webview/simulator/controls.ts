// The pieces that the simulator's sections share.

import type { Action, Formula } from "../../protocol";
import { button, html, type Child } from "../dom";
import { request, sourceLink } from "../host";

export function act(action: Action): void {
  request({ kind: "act", action });
}

export function section(title: string, ...children: Child[]): HTMLElement {
  return html("section", { "aria-label": title }, html("h2", {}, title), ...children);
}

export function formulaLink(key: string, { text, location }: Formula): HTMLElement {
  return sourceLink(key, location, html("code", { title: text }, text));
}

/** A button that is not available stays focusable, so that the keyboard keeps its place when a step disables it. */
export function control(
  label: string,
  options: { title?: string; available?: boolean; key?: string; class?: string },
  run: () => void,
): HTMLButtonElement {
  const { title, available = true, key = label } = options;
  const attributes = { title, class: options.class, "data-key": `button ${key}`, "aria-disabled": String(!available) };
  return button(
    attributes,
    () => {
      if (available) run();
    },
    label,
  );
}

/** A field for one expression, which Enter submits. */
export function field(
  key: string,
  attributes: { label: string; value?: string; placeholder?: string },
  submit: () => void,
): HTMLInputElement {
  const { label, ...shown } = attributes;
  const input = html("input", {
    type: "text",
    spellcheck: "false",
    "aria-label": label,
    "data-key": `field ${key}`,
    ...shown,
  });
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") submit();
  });
  return input;
}
