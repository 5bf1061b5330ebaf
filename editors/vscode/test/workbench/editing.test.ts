// A new user writes a machine from an empty file, with the everyday features of the editor.

import { shows, story, type Workbench } from "./workbench";

const scene = story({ files: { "seats.sets": "" } });

const suggestion = ({ editor }: Workbench, label: string) => editor.locator(".suggest-widget.visible .monaco-list-row", { hasText: label }).first();

async function type({ page }: Workbench, text: string): Promise<void> {
  await page.keyboard.type(text);
}

scene("a snippet starts the machine", async (workbench) => {
  await workbench.open("seats.sets");
  await workbench.command("View: Close Primary Side Bar");
  await type(workbench, "mach");
  await suggestion(workbench, "A state machine").click();
  for (const text of ["Seats", "taken", "Set(Int)", "in_the_hall", "taken <: 1..lastt", "taken = {}", "book(seat: 1..last)"]) {
    await workbench.page.keyboard.insertText(text);
    await workbench.press("Tab");
  }
});
