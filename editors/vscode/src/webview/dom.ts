// Builds elements. Strings only ever become text nodes and attribute values.

export type Child = Node | string | undefined | false;
type Attributes = Record<string, string | number | boolean | undefined>;

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...children.filter((child) => child !== undefined && child !== false));
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(attributes: Attributes, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const element = html("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", onClick);
  return element;
}

/**
 * Replaces the page. Elements with the same `data-key` as before keep the focus, their scroll position, and what was
 * typed in them.
 */
export function redraw(...children: Child[]): void {
  const keyed = () =>
    new Map([...document.querySelectorAll<HTMLElement>("[data-key]")].map((element) => [element.dataset.key, element]));
  const before = keyed();
  const scrolled = new Map(
    [...before].map(([key, element]) => [key, { top: element.scrollTop, left: element.scrollLeft }]),
  );
  const focused = document.activeElement;
  document.body.replaceChildren(html("main", {}, ...children));
  for (const [key, element] of keyed()) {
    const old = before.get(key);
    element.scrollTo(scrolled.get(key));
    if (
      old instanceof HTMLInputElement &&
      element instanceof HTMLInputElement &&
      old.defaultValue === element.defaultValue
    ) {
      element.value = old.value;
      element.setSelectionRange(old.selectionStart, old.selectionEnd);
    }
    if (old === focused && document.hasFocus()) element.focus({ preventScroll: true });
  }
}
