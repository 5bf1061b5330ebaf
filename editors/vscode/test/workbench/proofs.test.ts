// The main story: tighten an invariant of the lift, save, and see which operation breaks it and how.

import assert from "node:assert/strict";
import { eventually, sample, shareInView, shows, story } from "./workbench";

const scene = story({ files: { "lift.sets": sample("lift.sets") } });

scene("the lift is proved when it is opened", async (workbench) => {
  await workbench.open("lift.sets");
  await workbench.command("View: Close Primary Side Bar");
  await workbench.status.locator(".codicon-check").waitFor();
  await shows(workbench.status, /\d+ proved/);
  await workbench.marked("machine Lift", "good");
  await workbench.lens("Simulate").waitFor();
});

scene("an edit makes the verdicts stale at once", async (workbench) => {
  await workbench.replace("floor <= next", "floor < next");
  await workbench.select("op pass_floor");
  await workbench.marked("op pass_floor", "stale");
  await workbench.status.locator(".codicon-circle-large-outline").waitFor();
});

scene("saving shows the operation that breaks the invariant", async (workbench) => {
  await workbench.save();
  await workbench.marked("op pass_floor", "bad");
  await workbench.marked("op start", "good");
  await shows(workbench.status, /1 refuted/);
  await workbench.editor.locator(".squiggly-error").first().waitFor();
});

scene("its hover is the counterexample, said once and in view without scrolling", async (workbench) => {
  await workbench.lens("Reached in").waitFor();
  const hover = await workbench.hover("op pass_floor", "pass_floor", /up_towards_next[^]*requests/);
  await shows(hover.locator("table"), /floor.*next.*door.*cabin.*direction.*requests/);
  const text = await hover.innerText();
  for (const words of ["can break", "is false"]) assert.equal(text.split(words).length - 1, 1, `"${words}" in ${text}`);
  await eventually(async () => {
    for (const part of [hover.locator("table"), hover.locator('img[src^="data:image/svg"]')])
      assert.equal(await part.evaluate(shareInView), 1);
  });
  await workbench.screenshot("counterexample");
  await workbench.dismissHover();
});

scene("the table shows the broken cell, and leads to its source", async (workbench) => {
  await workbench.press("Control+Home");
  await workbench.status.click();
  await workbench.choose("Show operations against invariants");
  const broken = workbench.panel.getByLabel("Lift.pass_floor/up_towards_next: refuted");
  await broken.click();
  await workbench.marked("op pass_floor", "bad");
  await shows(workbench.panel.locator("td.bad"), /^✗$/);
  await workbench.screenshot("table");
});

scene("verdicts move with the text", async (workbench) => {
  await workbench.replace("op start", "\n\n\nop start");
  await workbench.marked("op pass_floor", "bad");
  await workbench.marked("op start", "good");
});

scene("mending the invariant clears every view", async (workbench) => {
  await workbench.replace("up => floor < next", "up => floor <= next");
  await workbench.save();
  await workbench.panel.getByLabel("Lift.pass_floor/up_towards_next: proved").waitFor();
  await workbench.status.locator(".codicon-check").waitFor();
});
