// A new user writes a machine from an empty file, with the everyday features of the editor.

import type { Locator } from "playwright-core";
import { TRY, eventually, shows, story, type Workbench } from "./workbench";

const scene = story({ files: { "seats.sets": "" } });

/** Opens a list and takes an entry. The two are repeated together, as an answer from the server may close the list. */
async function pickFrom(workbench: Workbench, key: string, entry: Locator, take: () => Promise<void>): Promise<void> {
  await eventually(async () => {
    if (!(await entry.isVisible())) await workbench.press("Escape", key);
    await entry.waitFor(TRY);
    await take();
  });
}

async function complete(workbench: Workbench, text: string): Promise<void> {
  const entry = workbench.page.locator(".suggest-widget.visible .monaco-list-row", { hasText: text }).first();
  await pickFrom(workbench, "Control+Space", entry, () => entry.click(TRY));
}

async function type({ page }: Workbench, text: string): Promise<void> {
  await page.keyboard.type(text);
}

async function newLineAfter(workbench: Workbench, text: string): Promise<void> {
  const cursor = workbench.page.locator('.statusbar-item[id="status.editor.selection"]');
  // A key that comes while the search box closes is lost, and typing would then replace the selection.
  await eventually(async () => {
    await workbench.select(text);
    await cursor.getByText("selected").waitFor(TRY);
    await workbench.press("End");
    await cursor.getByText("selected").waitFor({ state: "detached", ...TRY });
  });
  await workbench.press("Enter");
}

scene("a snippet starts the machine", async (workbench) => {
  await workbench.open("seats.sets");
  await workbench.command("View: Close Primary Side Bar");
  await shows(workbench.status, /nothing to prove/);
  await type(workbench, "mach");
  await complete(workbench, "A state machine");
  await workbench.line("op increase").waitFor();
  await workbench.press("Escape");
  await workbench.save();
  await workbench.marked("op increase", "good");
});

scene("a machine is typed key by key, with symbols by their names", async (workbench) => {
  await workbench.press("Control+A", "Delete");
  const lines = [
    "machine Seats ",
    "/// The number of seats in the hall. ",
    "const last: Nat ",
    "var taken: Set(Int) ",
    "var sold: Int ",
    "invariant in_the_hall: taken \\subseteq 1..last ",
    "init: taken = {} & sold = 0 ",
    "op book(seat: 1..last): seat \\notin taken & taken' = taken \\cup {seat} ",
    "op cancel(seat: takn): taken' = taken \\ {seat} ",
  ];
  await type(workbench, `${lines.join("\n")}\nend`);
  await shows(workbench.line("in_the_hall"), /taken ⊆ 1\.\.last/);
  await shows(workbench.line("op book"), /seat ∉ taken & taken' = taken ∪ \{seat\}/);
  await shows(workbench.line("op cancel"), /taken \\ \{seat\}/);
});

scene("a typo is marked before saving, and a quick fix mends it", async (workbench) => {
  await shows(workbench.status, /1 error/);
  await workbench.select("takn");
  const fixes = workbench.page.locator(".action-widget .monaco-list", { hasText: "taken" });
  await pickFrom(workbench, "Control+.", fixes, async () => {
    await workbench.screenshot("quick-fix");
    await fixes.press("Enter", TRY);
  });
  await workbench.line("cancel(seat: taken)").waitFor();
  await workbench.save();
  await workbench.marked("op cancel", "good");
});

scene("a hint says what an operation leaves unchanged", async (workbench) => {
  await shows(workbench.line("op cancel"), /unchanged.*sold|sold.*unchanged/);
});

scene("hovers explain names, operators and proofs", async (workbench) => {
  await workbench.hover("in_the_hall", "last", /The number of seats in the hall/);
  await workbench.hover("in_the_hall", "⊆", /subset/i);
  await workbench.hover("op book", "book", /needs/);
  await workbench.screenshot("proof");
  await workbench.dismissHover();
});

scene("completion knows the scope, and signature help the parameters", async (workbench) => {
  await newLineAfter(workbench, "op cancel");
  await type(workbench, "invariant counted: sold = )");
  await workbench.press("ArrowLeft");
  await type(workbench, "nth(");
  await shows(workbench.page.locator(".parameter-hints-widget.visible"), /nth\(/);
  await type(workbench, "tak");
  await complete(workbench, "taken");
  await workbench.line("nth(taken)").waitFor();
  await workbench.replace("nth(", "card(");
  await workbench.save();
  await workbench.marked("op book", "bad");
});

scene("a counterexample names the parts of the formula, and there is another", async (workbench) => {
  const hover = await workbench.hover("op book", "book", /card\(taken\) = 1/);
  await hover.locator('img[src^="data:image/svg"]').waitFor();
  await hover.getByText("Another counterexample").click();
  await workbench.dismissHover();
  await workbench.hover("op book", "book", /Counterexample 2/);
  await workbench.dismissHover();
});

scene("a name inside the refuted formula has its value", async (workbench) => {
  await workbench.hover("invariant counted", "sold", /sold'? = -?\d/);
  await workbench.dismissHover();
});

scene("rename reaches primed names", async (workbench) => {
  await workbench.select("taken");
  await workbench.press("F2");
  await workbench.page.locator(".rename-input:focus").fill("booked");
  await workbench.press("Enter");
  await workbench.line("booked' = booked ∪").waitFor();
});

scene("definitions and the outline lead to the source", async (workbench) => {
  await workbench.select("sold = 0");
  await workbench.press("ArrowLeft", "F12");
  await shows(workbench.page.locator('[id="status.editor.selection"]'), /^Ln 5,/);
  await workbench.command("Go to Symbol in Editor...");
  await workbench.choose("in_the_hall");
  await shows(workbench.page.locator('[id="status.editor.selection"]'), /^Ln 6,/);
});

scene("references are listed, and the machine folds", async (workbench) => {
  await workbench.select("sold = 0");
  await workbench.press("ArrowLeft", "Shift+F12");
  await shows(workbench.page.locator(".peekview-title"), /References \(3\)/);
  await workbench.press("Escape");
  await workbench.command("Fold All");
  await workbench.line("op book").waitFor({ state: "detached" });
  await workbench.command("Unfold All");
  await workbench.line("op book").waitFor();
});

scene("Format Document tidies the text", async (workbench) => {
  await workbench.replace("sold = 0", "sold=0");
  await workbench.command("Format Document");
  await workbench.line("sold = 0").waitFor();
});

scene("the walkthrough opens the lift, and starts a new machine", async (workbench) => {
  await workbench.command("Welcome: Open Walkthrough...");
  await workbench.choose("Get started with setspec");
  await workbench.page.getByText("Open the lift", { exact: true }).click();
  await workbench.marked("machine Lift", "good");
  await workbench.page.getByText("Write your own", { exact: true }).click();
  await workbench.screenshot("walkthrough");
  await workbench.page.getByText("New machine", { exact: true }).click();
  await workbench.page.locator(".view-line", { hasText: "op increase" }).waitFor();
});
