// The simulator's page: a toolbar, the picture, and the sections.

import type { SimulatorContent } from "../../messages";
import type { Notice, Simulation } from "../../protocol";
import { html, redraw, type Child } from "../dom";
import { receive, request } from "../host";
import { mark } from "../marks";
import { act, control, field, formulaLink } from "./controls";
import { numberLine } from "./numberLine";
import { operationsSection } from "./operations";
import { scrollToCurrentStep, traceSection } from "./trace";
import { constantsSection, invariantsSection, levelSections, valuesSection } from "./values";

const DEFAULT_WALK = 20;

let shown: SimulatorContent | undefined;

function go(step: number): void {
  const { length = 0, position } = shown?.simulation ?? {};
  if (step >= 0 && step < length && step !== position) act({ kind: "go", step });
}

function toolbar({ position, length, hasAnother }: Simulation): HTMLElement {
  const started = length > 0;
  const walk = () => {
    const steps = /^\d{1,9}$/.test(walkLength.value.trim()) ? Number(walkLength.value) : DEFAULT_WALK;
    act({ kind: "walk", steps, seed: Math.floor(Math.random() * 2 ** 31) });
  };
  const walkLength = field("walk", { label: "Steps of a random walk", value: String(DEFAULT_WALK) }, walk);
  return html(
    "div",
    { class: "toolbar" },
    control("Back", { title: "One step back (Left arrow)", available: position > 0 }, () => {
      go(position - 1);
    }),
    control("Forward", { title: "One step forward (Right arrow)", available: position + 1 < length }, () => {
      go(position + 1);
    }),
    control("Restart", { title: "Forget the trace and start from init" }, () => {
      act({ kind: "restart" });
    }),
    control(
      "Another outcome",
      { title: "A different state that the same step can lead to", available: hasAnother },
      () => {
        act({ kind: "another" });
      },
    ),
    html("span", { class: "walk" }, control("Random walk", { available: started }, walk), walkLength),
  );
}

function header({ machine, position, length, canSave }: Simulation): HTMLElement {
  const title = canSave ? "Write the trace up to here into the file" : "Only .sets files hold scenarios";
  return html(
    "header",
    {},
    html("h1", {}, machine),
    length > 0 && html("span", { class: "quiet position" }, `step ${position} of ${length - 1}`),
    html(
      "span",
      { class: "working" },
      "working… ",
      control("Stop", { class: "link" }, () => {
        request({ kind: "stop" });
      }),
    ),
    control("Save as scenario", { title, available: canSave && length > 0 }, () => {
      request({ kind: "save" });
    }),
  );
}

function noticeBar(notice: Notice | undefined): HTMLElement {
  const parts = notice
    ? [
        mark(notice.tone, notice.tone),
        html("span", {}, notice.text, " ", notice.formula && formulaLink("notice", notice.formula)),
      ]
    : [];
  return html("p", { class: `notice ${notice?.tone ?? ""}`, role: "status" }, ...parts);
}

function page({ simulation, error }: SimulatorContent): Child[] {
  const failure: Notice | undefined = error === undefined ? undefined : { tone: "bad", text: error };
  if (!simulation) return [failure ? noticeBar(failure) : html("p", { class: "quiet" }, "Looking for a first state…")];
  const { state } = simulation;
  const changed = new Set(state.filter((variable) => variable.changed).map((variable) => variable.name));
  const ownState = state.filter(({ level }) => level === undefined);
  return [
    html("div", { class: "top" }, header(simulation), toolbar(simulation), noticeBar(failure ?? simulation.notice)),
    simulation.numberLine && numberLine(simulation.numberLine, changed),
    operationsSection(simulation.operations),
    html(
      "div",
      { class: "columns" },
      html(
        "div",
        {},
        valuesSection("State", ownState),
        valuesSection("Outputs", simulation.outputs),
        constantsSection(simulation.constants),
      ),
      html("div", {}, ...levelSections(state), invariantsSection(simulation.invariants), traceSection(simulation)),
    ),
  ];
}

receive((content: SimulatorContent) => {
  // Redrawing for nothing would swallow a click that is half done.
  const drawn = (content?: SimulatorContent) => content && JSON.stringify([content.simulation, content.error]);
  if (drawn(content) !== drawn(shown)) {
    redraw(...page(content));
    scrollToCurrentStep();
  }
  shown = content;
  document.body.setAttribute("aria-busy", String(content.busy));
});

document.addEventListener("keydown", (event) => {
  if (!shown?.simulation || event.target instanceof HTMLInputElement || event.altKey || event.ctrlKey || event.metaKey)
    return;
  const { position, length } = shown.simulation;
  const steps: Record<string, number> = { ArrowLeft: position - 1, ArrowRight: position + 1, Home: 0, End: length - 1 };
  const step = steps[event.key];
  if (step === undefined) return;
  event.preventDefault();
  go(step);
});
