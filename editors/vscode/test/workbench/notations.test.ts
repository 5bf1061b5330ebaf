// {log} and classical B files get colours, verdicts, hovers and the simulator.

import assert from "node:assert/strict";
import { eventually, shows, story, type Workbench } from "./workbench";

const GOALS = `% Two goals about a range of pages.
?- un(A, B, int(1, 4)) & disj(A, B) & size(A, 3).
?- subset(S, int(1, 2)) & size(S, 3).
`;

const LIMITS = `MACHINE Limits
CONSTANTS spaces
PROPERTIES spaces : NAT1
END
`;

const GARAGE = `MACHINE Garage
SEES Limits
SETS CAR
VARIABLES parked, lit
INVARIANT parked <: CAR & lit : BOOL & card(parked) <= spaces
INITIALISATION parked := {} || lit := FALSE
OPERATIONS
  enter(car) = PRE car : CAR - parked & card(parked) <= spaces THEN parked := parked \\/ {car} || lit := TRUE END;
  leave(car) = PRE car : parked THEN parked := parked - {car} END;
  free <-- count = BEGIN free := spaces - card(parked) END
END
`;

const scene = story({
  files: { "pages.slog": GOALS, "Limits.mch": LIMITS, "Garage.mch": GARAGE, "script.pl": "print 1;\n" },
});

async function isColoured(workbench: Workbench, line: string): Promise<void> {
  await eventually(async () => {
    const colours = await workbench
      .line(line)
      .locator("span span")
      .evaluateAll((spans) => spans.map((span) => getComputedStyle(span).color));
    assert(new Set(colours).size >= 4);
  });
}

scene("a {log} goal is answered where it starts", async (workbench) => {
  await workbench.open("pages.slog");
  await workbench.command("View: Close Primary Side Bar");
  await isColoured(workbench, "un(A, B");
  await workbench.marked("un(A, B", "good");
  await shows(workbench.status, /1 found.*1 none/);
  await workbench.lens(/Next/).waitFor();
  await workbench.hover("un(A, B", "?-", /A[^]*\{/);
  await workbench.screenshot("setlog");
  await workbench.dismissHover();
});

scene("a .pl file is left to Perl", async (workbench) => {
  await workbench.open("script.pl");
  await shows(workbench.page.locator('[id="status.editor.mode"]'), /Perl/);
  await workbench.status.waitFor({ state: "hidden" });
});

scene("a B operation is refuted in B's notation", async (workbench) => {
  await workbench.open("Garage.mch");
  await isColoured(workbench, "enter(car)");
  await workbench.marked("enter(car)", "bad");
  await workbench.marked("leave(car)", "good");
  await workbench.hover("enter(car)", "enter", /parked[^]*TRUE/);
  await workbench.screenshot("classical-b");
  await workbench.dismissHover();
});

scene("a B machine runs in the simulator, with its outputs", async (workbench) => {
  const { panel } = workbench;
  await workbench.clickLens(workbench.lens("Simulate"), panel.locator(".position"));
  await panel.getByRole("button", { name: "CAR2", exact: true }).click();
  await shows(panel.locator(".values .changed"), /parked ● \{CAR2\} lit ● TRUE/);
  await panel.getByRole("button", { name: "count", exact: true }).click();
  await shows(panel.getByLabel("Outputs"), /free 4/);
  await workbench.screenshot("classical-b-simulator");
});

scene("an edit to a seen machine makes this one stale", async (workbench) => {
  await workbench.command("View: Focus First Editor Group");
  await workbench.open("Limits.mch");
  await workbench.replace("NAT1", "2..9");
  await workbench.open("Garage.mch");
  await workbench.marked("enter(car)", "stale");
});
