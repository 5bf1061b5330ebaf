// The steps so far, and the branches that leave them.

import type { Simulation, TraceEntry } from "../../protocol";
import { html } from "../dom";
import { act, control, section } from "./controls";

function row({ step, label, branch, branches }: TraceEntry, position: number): HTMLElement {
  return html(
    "li",
    { class: step > position && "ahead", "aria-current": step === position && "step" },
    html("span", { class: "number" }, String(step)),
    control(label, { class: "link", title: "Go to this step", key: `step ${step}` }, () => {
      act({ kind: "go", step });
    }),
    branches > 1 &&
      control(
        `branch ${branch} of ${branches}`,
        { class: "suggestion", title: "Switch to the next branch", key: `branch ${step}` },
        () => {
          act({ kind: "branch", step });
        },
      ),
  );
}

export function traceSection({ trace, position, length }: Simulation): HTMLElement | false {
  const first = trace[0]?.step ?? 0;
  const last = trace.at(-1)?.step ?? 0;
  const hidden = (text: string, step: number) =>
    html(
      "li",
      {},
      control(text, { class: "link" }, () => {
        act({ kind: "go", step });
      }),
    );
  const list = html(
    "ol",
    { class: "trace", "data-key": "trace" },
    first > 0 && hidden(`${first} earlier steps`, first - 1),
    ...trace.map((entry) => row(entry, position)),
    last + 1 < length && hidden(`${length - last - 1} later steps`, last + 1),
  );
  return length > 0 && section("Trace", list);
}

/** Scrolls the list alone, since moving the page would take the buttons from under the pointer. */
export function scrollToCurrentStep(): void {
  const list = document.querySelector(".trace");
  const current = list?.querySelector<HTMLElement>("[aria-current]");
  if (list && current) list.scrollTop = current.offsetTop - list.clientHeight / 2;
}
