// The operations: those that can happen with arguments to pick or type, the others with what blocks them.

import type { Operation } from "../../protocol";
import { html, type Child } from "../dom";
import { act, control, field, formulaLink, section } from "./controls";

function row({ name, parameters, status, suggestions, blocker, reason }: Operation): HTMLElement {
  const step = (values: string[]) => {
    act({ kind: "step", operation: name, arguments: values });
  };
  const stepWithTyped = () => {
    step(inputs.map((input) => input.value.trim() || "_"));
  };
  const inputs = parameters.map((parameter) =>
    field(`argument ${name} ${parameter}`, { label: `${parameter} of ${name}`, placeholder: parameter }, stepWithTyped),
  );
  const offers = suggestions
    .filter((values) => values.length > 0)
    .map((values, index) =>
      control(
        values.join(", "),
        { class: "suggestion", title: `${name}(${values.join(", ")})`, key: `suggestion ${name} ${index}` },
        () => {
          step(values);
        },
      ),
    );
  const details: Child[] =
    status === "disabled"
      ? [
          html("span", { class: "quiet" }, blocker ? "needs" : "cannot happen"),
          blocker && formulaLink(`blocker ${name}`, blocker),
        ]
      : [...inputs, ...offers, reason !== undefined && html("span", { class: "quiet" }, `unknown: ${reason}`)];
  return html(
    "li",
    { class: status, "data-name": name },
    control(name, { class: "operation", available: status !== "disabled", key: `operation ${name}` }, stepWithTyped),
    html("div", { class: "details" }, ...details),
  );
}

export function operationsSection(operations: Operation[]): HTMLElement | false {
  return operations.length > 0 && section("Operations", html("ul", { class: "operations" }, ...operations.map(row)));
}
