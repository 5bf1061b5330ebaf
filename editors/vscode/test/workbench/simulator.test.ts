// The simulator, driven by clicks and keys from the first state to a saved scenario.

import assert from "node:assert/strict";
import type { Locator } from "playwright-core";
import { eventually, sample, shows, story, type Workbench } from "./workbench";

const SHELF = `given Book
machine Shelf
  var slots: 1..4 --> Int
  var place: Book +-> 1..4
  var any: Set(Int)
  init: slots = (1..4) * {0} & place = {} & any = 1..100000000000000000000
  op put(b: Book, i: 1..4): b notin dom(place) & place' = place <+ {b |-> i} & slots' = slots <+ {i |-> slots(i) + 1}
  op drop: any' = any \\ {7} or any' = any \\ {8}
  op never: slots(1) /* <img src=x> */ < 0

  simulate wrong_twice:
    do put(_, 1)
    expect slots(1) = 2
end
`;

const TILL = `record Account = {open: Bool, balance: Nat}
machine Till
  var accounts: 1..2 --> Account
  var paid: Seq(Nat)
  init: accounts = {n |-> Account(open: true, balance: 0) for n: 1..2} & paid = [3]
  op pay: accounts' = accounts <+ {2 |-> (accounts(2) with balance: 7)} & paid' = paid ^ [7]
end
`;

const scene = story({
  files: {
    "lift.sets": sample("lift.sets"),
    "strict.sets": sample("lift_too_strict.sets"),
    "shelf.sets": SHELF,
    "till.sets": TILL,
  },
});

const button = ({ panel }: Workbench, name: string): Locator => panel.getByRole("button", { name, exact: true });
const operation = ({ panel }: Workbench, name: string): Locator => panel.locator(`.operations [data-name="${name}"]`);
const variable = ({ panel }: Workbench, name: string): Locator => panel.locator(`.values [data-name="${name}"]`);

async function atStep({ panel }: Workbench, position: number, length = position): Promise<void> {
  await shows(panel.locator(".position"), new RegExp(`^step ${position} of ${length}$`));
}

async function take(workbench: Workbench, name: string, step: number): Promise<void> {
  await operation(workbench, name).locator('.operation[aria-disabled="false"]').click();
  await atStep(workbench, step);
}

scene("the Simulate lens opens the first state", async (workbench) => {
  await workbench.open("lift.sets");
  await workbench.command("View: Close Primary Side Bar");
  await workbench.status.locator(".codicon-check").waitFor();
  await workbench.clickLens(workbench.lens("Simulate"), workbench.panel.locator(".position"));
  await atStep(workbench, 0);
  await shows(variable(workbench, "door"), /open/);
  assert.equal(await workbench.panel.locator(".invariants .holds").count(), 7);
});

scene("a disabled operation leads to the conjunct that blocks it", async (workbench) => {
  await shows(operation(workbench, "start"), /needs door = closed$/);
  await operation(workbench, "start").locator(".link").click();
  await workbench.line("door = closed & next in requests").waitFor();
  await shows(workbench.page.locator('[id="status.editor.selection"]'), /13 selected/);
});

scene("the author chooses the constants", async (workbench) => {
  await workbench.panel.getByLabel("lo", { exact: true }).fill("0");
  await workbench.panel.getByLabel("hi", { exact: true }).fill("8");
  await button(workbench, "Set constants").click();
  await shows(workbench.panel.locator(".number-line text"), /^0 1 2 3 4 5 6 7 8 empty$/);
});

scene("arguments are picked or typed, and a bad one is explained", async (workbench) => {
  await operation(workbench, "request").getByRole("button", { name: "2", exact: true }).click();
  await atStep(workbench, 1);
  const argument = workbench.panel.getByLabel("f of request");
  await argument.fill("hi + 1");
  await argument.press("Enter");
  await shows(workbench.panel.locator(".notice"), /request\(hi \+ 1\) cannot happen.*lo\.\.hi/);
  await argument.fill("<b>x</b>");
  await argument.press("Enter");
  await shows(workbench.panel.locator(".notice.bad"), /f: /);
  await argument.fill("hi - 1");
  await argument.press("Enter");
  await shows(workbench.panel.locator(".values .changed"), /^requests ● \{2, 7\}$/);
});

scene("the lift is seen to move", async (workbench) => {
  const marker = workbench.panel.locator('.number-line [data-name="floor"] svg');
  await take(workbench, "choose_next", 3);
  await take(workbench, "close_door", 4);
  await take(workbench, "start", 5);
  const before = parseFloat((await marker.getAttribute("x")) ?? "");
  await take(workbench, "pass_floor", 6);
  assert(parseFloat((await marker.getAttribute("x")) ?? "") > before);
  await workbench.screenshot("simulator-dark");
});

scene("it follows the theme", async (workbench) => {
  await workbench.command("View: Focus First Editor Group");
  await workbench.theme("Light Modern", "vs");
  await workbench.panel.locator("body.vscode-light").waitFor();
  await workbench.screenshot("simulator-light");
});

scene("going back and stepping otherwise makes a branch", async (workbench) => {
  await button(workbench, "Back").click();
  await atStep(workbench, 5, 6);
  await workbench.press("ArrowLeft");
  await atStep(workbench, 4, 6);
  await take(workbench, "open_door", 5);
  await button(workbench, "branch 2 of 2").click();
  await atStep(workbench, 5, 6);
  await button(workbench, "Forward").click();
  await atStep(workbench, 6);
});

scene("the trace is replayed after an edit", async (workbench) => {
  await workbench.replace("floor + 1 else", "floor + 2 else");
  await shows(variable(workbench, "floor"), /2$/);
  await workbench.replace("floor + 2 else", "floor + 1 else");
  await shows(variable(workbench, "floor"), /1$/);
  await workbench.save();
});

scene("the trace is saved as a scenario that passes", async (workbench) => {
  await button(workbench, "Save as scenario").click();
  await workbench.answer("one_up");
  await workbench.fileMatches(
    "lift.sets",
    /simulate one_up:\s+with lo = 0 & hi = 8\s+do request\(2\)[^]*do pass_floor\s+expect floor = 1 /,
  );
  await workbench.marked("simulate one_up", "good");
});

scene("a random walk goes on from here, and Restart forgets it", async (workbench) => {
  await button(workbench, "Random walk").click();
  await atStep(workbench, 26);
  await shows(workbench.panel.locator(".notice"), /Walked 20 steps/);
  await button(workbench, "Restart").click();
  await atStep(workbench, 0);
});

scene("a counterexample that a run reaches is one click from the simulator", async (workbench) => {
  await workbench.command("View: Focus First Editor Group");
  await workbench.open("strict.sets");
  await workbench.select("op pass_floor");
  await workbench.clickLens(workbench.lens("Reached in 5 steps"), workbench.panel.locator(".invariants .broken"));
  await atStep(workbench, 5);
  await shows(workbench.panel.locator(".invariants .broken"), /up_towards_next/);
  await workbench.screenshot("reached");
});

scene("a failed scenario opens where it fails, with arrays, tables and a huge set", async (workbench) => {
  await workbench.command("View: Focus First Editor Group");
  await workbench.open("shelf.sets");
  await workbench.marked("simulate wrong_twice", "bad");
  const lens = workbench.editor.locator(".codelens-decoration", { hasText: "✗ failed" }).getByText("Simulate");
  await workbench.clickLens(lens, variable(workbench, "slots"));
  await shows(workbench.panel.locator(".notice"), /expect.*slots\(1\) = 2/);
  await shows(variable(workbench, "slots").locator(".array td"), /^1 0 0 0$/);
  await shows(variable(workbench, "place").locator(".table"), /^Book\d 1$/);
});

scene("a step with two outcomes gives both", async (workbench) => {
  await take(workbench, "drop", 2);
  const first = await variable(workbench, "any").innerText();
  await button(workbench, "Another outcome").click();
  await eventually(async () => {
    assert.notEqual(await variable(workbench, "any").innerText(), first);
  });
  await button(workbench, "Another outcome").and(workbench.panel.locator('[aria-disabled="true"]')).waitFor();
  await workbench.screenshot("relations");
});

scene("markup in a file stays text, and the panel runs no script but its own", async (workbench) => {
  await shows(operation(workbench, "never"), /needs slots\(1\) \/\* <img src=x> \*\/ < 0/);
  assert.equal(await workbench.panel.locator("img").count(), 0);
  const ran = await workbench.panel.locator("body").evaluate((body) => {
    body.append(Object.assign(document.createElement("script"), { textContent: "document.body.dataset.ran = 'yes'" }));
    return body.dataset.ran;
  });
  assert.equal(ran, undefined);
});

scene("a sequence is a row, and records are a table whose changed field stands out", async (workbench) => {
  await workbench.command("View: Focus First Editor Group");
  await workbench.open("till.sets");
  await workbench.marked("op pay", "good");
  await workbench.clickLens(workbench.lens("Simulate"), variable(workbench, "paid"));
  await take(workbench, "pay", 1);
  await shows(variable(workbench, "paid").locator(".array td"), /^3 7$/);
  await shows(variable(workbench, "accounts").locator(".table tr"), /^open balance 1 true 0 2 true 7$/);
  await shows(variable(workbench, "accounts").locator(".table .changed"), /^7$/);
  await workbench.screenshot("records");
});
