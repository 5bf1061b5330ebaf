// A development in three levels: verdicts, counterexamples, the way up, and the simulator.

import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import path from "node:path";
import { eventually, sample, shareInView, shows, story } from "./workbench";

const MARINA = ["Marina.mch", "Marina_r.ref", "Marina_i.imp"];

const PUMP = `SYSTEM Pump
VARIABLES level
INVARIANT level : NAT
INITIALISATION level := 0
EVENTS fill = SELECT level < 40000 THEN level := level + 1 END
END
`;

const scene = story({
  files: {
    ...Object.fromEntries(MARINA.map((name) => [name, sample(`marina/${name}`)])),
    "auction.sets": sample("auction.sets").replace("& second' = best", "& second' = second"),
    "Pump.sys": PUMP,
    ".vscode/settings.json": "{}",
  },
});

scene("a .sys file is classical B, and the word size is a setting", async (workbench) => {
  const configure = (settings: object) =>
    writeFile(path.join(workbench.folder, ".vscode/settings.json"), JSON.stringify(settings));
  await workbench.open("Pump.sys");
  await workbench.command("View: Close Primary Side Bar");
  await shows(workbench.page.locator('[id="status.editor.mode"]'), /Classical B/);
  await workbench.marked("EVENTS fill", "good");
  for (const [settings, tone] of [
    [{ "setspec.maxint": 32767 }, "bad"],
    [{}, "good"],
  ] as const) {
    await configure(settings);
    await workbench.marked("EVENTS fill", tone);
  }
});

scene("an implementation is proved, and its lens leads to the operation that it refines", async (workbench) => {
  await workbench.open("Marina_i.imp");
  await workbench.marked("<-- moor", "good");
  await workbench.lens("Refines Marina_r.moor").waitFor();
  await workbench.screenshot("implementation");
  const above = workbench.page.locator('.monaco-editor.focused[data-uri$="/Marina_r.ref"]');
  await workbench.clickLens(workbench.lens("Refines Marina_r.moor"), above);
  await shows(workbench.page.locator('[id="status.editor.selection"]'), /^Ln 14, .*4 selected/);
});

scene("a refuted step shows both states side by side, in view without scrolling", async (workbench) => {
  await workbench.select("|| spare := spare + 1 ");
  await workbench.press("Delete");
  await workbench.save();
  await workbench.marked("leave(berth)", "bad");
  await workbench.lens("Reached in").waitFor();
  const hover = await workbench.hover("leave(berth)", "leave", /counted[^]*taken/);
  await shows(hover.locator("table"), /free.*spare.*Marina.*taken/);
  await workbench.screenshot("refinement");
  await eventually(async () => {
    assert.equal(await hover.locator("table").evaluate(shareInView), 1);
  });
  await workbench.dismissHover();
});

scene("that edit has reached the implementation", async (workbench) => {
  await workbench.open("Marina_i.imp");
  await workbench.lens(/\d+ proved, 1 refuted/).waitFor();
  await workbench.select("leave(berth)");
  await workbench.marked("leave(berth)", "bad");
  await workbench.hover("leave(berth)", "leave", /Marina_r[^]*taken/);
  await workbench.screenshot("implementation-refuted");
  await workbench.dismissHover();
});

scene("the simulator shows the state of each level above", async (workbench) => {
  const { panel } = workbench;
  await workbench.command("setspec: Open the Simulator");
  await panel.getByRole("button", { name: "moor", exact: true }).click();
  await shows(panel.getByLabel("State", { exact: true }), /spare ● 11/);
  await shows(panel.getByLabel("State of Marina_r", { exact: true }), /free ● 2\.\.12 spare ● 11$/);
  await shows(panel.getByLabel("State of Marina", { exact: true }), /^STATE OF Marina taken ● \{1\}$/);
  await workbench.screenshot("refinement-simulator");
  await workbench.command("View: Close All Editors");
});

scene("a .sets refinement has one column in the table", async (workbench) => {
  await workbench.open("auction.sets");
  await workbench.lens("Refines Auction.init").waitFor();
  await workbench.command("setspec: Show the Table of Operations and Invariants");
  await workbench.panel.getByLabel("Clerk.bid/refines: refuted").waitFor();
  await shows(workbench.panel.locator("thead").last(), /^refines$/);
  await workbench.screenshot("refinement-table");
});
