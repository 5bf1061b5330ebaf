// A proof from contradictory axioms gets no green tick in any view.

import assert from "node:assert/strict";
import { shows, story } from "./workbench";

const TANK = `lemma sound(x: Int): x < 0 => x /= 7

machine Tank
  const size: Int
  axiom sized: size > 5 & size < 3
  var level: Int
  invariant fits: level <= size
  init: level = 0
  op fill: level' = level + 1
end
`;

const scene = story({ files: { "tank.sets": TANK } });

scene("the gutter, the lens, the status bar and the table say that it is vacuous", async (workbench) => {
  await workbench.open("tank.sets");
  await workbench.command("View: Close Primary Side Bar");
  await workbench.marked("op fill", "vacuous");
  await workbench.marked("lemma sound", "good");
  await workbench.lens("⚠ proved vacuously").waitFor();
  await shows(workbench.status, /1 proved, 2 proved vacuously/);
  await workbench.status.locator(".codicon-warning").waitFor();
  await workbench.status.click();
  await workbench.choose("Show operations against invariants");
  await shows(workbench.panel.getByLabel("Tank.fill/fits: proved vacuously"), /^⚠$/);
  await workbench.marked("machine Tank", "vacuous");
  assert.equal(await workbench.panel.locator(".good").count(), 0);
  await workbench.screenshot("vacuous");
});

scene("mending the axiom shows what it hid", async (workbench) => {
  await workbench.replace("size < 3", "size < 9");
  await workbench.save();
  await workbench.marked("op fill", "bad");
  await workbench.marked("init:", "good");
});
