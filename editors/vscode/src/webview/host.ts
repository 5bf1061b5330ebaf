// A web view's line to the extension.

import type { SimulatorRequest, ViewMessage } from "../messages";
import type { Location } from "../protocol";
import { button, type Child } from "./dom";

declare function acquireVsCodeApi(): { postMessage(message: ViewMessage<SimulatorRequest>): void };

const extension = acquireVsCodeApi();

export function receive(draw: (content: never) => void): void {
  window.addEventListener("message", ({ data }) => {
    draw(data as never);
  });
  extension.postMessage({ kind: "ready" });
}

export function request(request: SimulatorRequest): void {
  extension.postMessage({ kind: "request", request });
}

export function sourceLink(key: string, location: Location, ...children: Child[]): HTMLButtonElement {
  const attributes = {
    class: "link",
    title: `Go to line ${location.range.start.line + 1}`,
    "data-key": `source ${key}`,
  };
  return button(
    attributes,
    () => {
      extension.postMessage({ kind: "reveal", location });
    },
    ...children,
  );
}
