// An invariant that is true but too weak: the hover says what it needs, and the author adds it.

import { TRY, eventually, sample, shows, story } from "./workbench";

// Every step adds an even number, which no clause of the search can say.
const EVEN = `machine Even
  var n: Int
  invariant never: n /= 1000001
  init: n = 0
  op add(a, b: 2..99999): n' = n + a * a * a - a + b * (b + 1) * a
end
`;

const scene = story({ files: { "hall.sets": sample("not_inductive.sets"), "even.sets": EVEN } });

scene("the hover names the missing invariant", async (workbench) => {
  await workbench.open("hall.sets");
  await workbench.command("View: Close Primary Side Bar");
  await workbench.lens("Add the missing invariant").waitFor();
  await workbench.hover("op book", "book", /True, but needs: sold \+ free = seats/);
  await workbench.screenshot("missing-invariant");
  await workbench.dismissHover();
});

scene("the quick fix adds it, and the machine is proved", async (workbench) => {
  await workbench.select("book:");
  const fixes = workbench.page.locator(".action-widget .monaco-list", { hasText: "Add the missing invariant" });
  await eventually(async () => {
    if (!(await fixes.isVisible())) await workbench.press("Escape", "Control+.");
    await fixes.press("Enter", TRY);
  });
  await workbench.line("support1").waitFor();
  await workbench.save();
  await workbench.marked("op book", "good");
});

scene("so does the link in the hover", async (workbench) => {
  await workbench.press("Control+Z");
  await workbench.save();
  const hover = await workbench.hover("op book", "book", /True, but needs/);
  await hover.getByText("Add the missing invariant").first().click();
  await workbench.line("support1").waitFor();
  await workbench.screenshot("missing-invariant-added");
});

scene("a long search shows its round, and stops when asked", async (workbench) => {
  await workbench.open("even.sets");
  const lens = workbench.lens(/Looking for a missing invariant: round \d of \d/);
  await lens.waitFor();
  await workbench.screenshot("missing-invariant-search");
  await eventually(async () => {
    if (await lens.isVisible()) await lens.click(TRY);
    await lens.waitFor({ state: "detached", ...TRY });
  });
  await shows(workbench.status, /1 refuted/);
});
