// A LaTeX file with Z gets verdicts, warnings and the simulator, and stays a LaTeX file.

import assert from "node:assert/strict";
import { shows, story } from "./workbench";

const TANK = String.raw`\begin{schema}{Tank}
  level: \nat
\end{schema}
\begin{zed}
  Init \defs [Tank' | level' = 0] \\
  TankInv \defs [Tank | level \leq 3]
\end{zed}
\begin{schema}{Fill}
  \Delta Tank
\where
  level' = level + 1
\end{schema}
\begin{schema}{Drain}
  \Delta Tank
\where
  level' = level - 1
\end{schema}
`;

const scene = story({ files: { "tank.tex": TANK, "paper.tex": "\\section{No Z here}\n" } });

scene("a Z document opens as LaTeX, and has its results", async (workbench) => {
  await workbench.open("tank.tex");
  await workbench.command("View: Close Primary Side Bar");
  await workbench.marked("{Fill}", "bad");
  await workbench.marked("{Drain}", "good");
  await shows(workbench.page.locator('[id="status.editor.mode"]'), /LaTeX/);
  await workbench.lens("Simulate").waitFor();
  await workbench.hover("{Drain}", "Drain", /^(?=[^]*is blocked)[^]*┌─\sDrain/);
  await workbench.screenshot("z");
  await workbench.dismissHover();
});

scene("it has no formatter of ours", async (workbench) => {
  await workbench.page.keyboard.press("Control+Shift+I");
  await shows(workbench.page.locator(".monaco-dialog-box, .notification-toast"), /no formatter for 'latex'/);
  await workbench.page.keyboard.press("Escape");
});

scene("its operations run in the simulator", async (workbench) => {
  const { panel } = workbench;
  await workbench.clickLens(workbench.lens("Simulate"), panel.locator(".position"));
  await panel.getByRole("button", { name: "Fill", exact: true }).click();
  await shows(panel.locator(".values .changed"), /level ● 1/);
});

scene("a LaTeX file without Z is left alone", async (workbench) => {
  await workbench.command("View: Focus First Editor Group");
  await workbench.open("paper.tex");
  await workbench.status.waitFor({ state: "hidden" });
  assert.equal(await workbench.lens(/Prove/).count(), 0);
});
