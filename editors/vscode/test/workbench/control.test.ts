// When proofs run, and what the author can do about one that takes too long.

import { writeFile } from "node:fs/promises";
import path from "node:path";
import { PATIENCE_MS } from "./launch";
import { TRY, eventually, shows, story, type Workbench } from "./workbench";

/** The pigeonhole principle, spelled out in Booleans, has no short proof of the kind that the solver finds. */
function hardLemma(holes: number): string {
  const range = (length: number) => Array.from({ length }, (_, index) => index);
  const seats = (pigeon: number) => range(holes).map((hole) => `p${pigeon}_${hole}`);
  const homeless = range(holes + 1).map((pigeon) => `not (${seats(pigeon).join(" or ")})`);
  const crowded = range(holes + 1).flatMap((a) =>
    range(a).flatMap((b) => range(holes).map((hole) => `p${a}_${hole} & p${b}_${hole}`)),
  );
  return `lemma hard(${range(holes + 1)
    .flatMap(seats)
    .join(", ")}: Bool):\n  ${[...homeless, ...crowded].join("\n  or ")}\n`;
}

const scene = story({
  files: { "a.sets": `lemma easy(n: Int): n < n + 1\n\n${hardLemma(16)}`, ".vscode/settings.json": "{}" },
  settings: { "setspec.timeout": 100_000, "setspec.prove": "onDemand" },
});

async function configure({ folder }: Workbench, settings: object): Promise<void> {
  await writeFile(path.join(folder, ".vscode/settings.json"), JSON.stringify(settings));
}

scene("on demand, nothing is proved until the lens is clicked", async (workbench) => {
  await workbench.open("a.sets");
  await workbench.marked("lemma easy", "stale");
  await workbench.clickLens(workbench.lens("Prove"), workbench.lens("✓ proved"));
  await workbench.marked("lemma easy", "good");
  await workbench.marked("lemma hard", "stale");
});

scene("a running proof has its own mark, and Cancel leaves it unknown", async (workbench) => {
  await workbench.command("setspec: Prove This File");
  await workbench.marked("lemma hard", "running");
  await workbench.marked("lemma easy", "good");
  await workbench.clickLens(workbench.lens("Cancel"), workbench.status.locator(".codicon-question"));
  await workbench.marked("lemma hard", "unknown");
  await shows(workbench.status, /1 proved, 1 unknown/);
});

scene("new settings apply at once, and a time-out offers to prove for longer", async (workbench) => {
  // The longer proof has ten times as long, so it outlasts every wait.
  await configure(workbench, { "setspec.timeout": PATIENCE_MS / 1000 / 10, "setspec.prove": "onType" });
  // An edit starts a proof only once the settings have arrived.
  await eventually(async () => {
    await workbench.replace("Bool):", "Bool): false or");
    await workbench.status.locator(".codicon-loading").waitFor(TRY);
  });
  await workbench.marked("lemma hard", "unknown");
  await workbench.lens("Prove for longer").waitFor();
  await workbench.screenshot("time-out");
  await workbench.clickLens(workbench.lens("Prove for longer"), workbench.lens("Cancel"));
  await workbench.marked("lemma hard", "running");
  await workbench.command("setspec: Cancel Proofs");
  await workbench.marked("lemma hard", "unknown");
});
