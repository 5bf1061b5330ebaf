// The extension when the server dies or cannot start, and when the workspace asks for another one.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { describe } from "node:test";
import { eventually, shows, story, type Workbench } from "./workbench";

const LEMMA = "lemma grows(n: Int): n < n + 1\n";

/** Stands in for the server: it notes its process id beside itself, and then becomes the real one. */
const WRAPPER = `#!/bin/sh\necho $$ > "$(dirname "$0")/pid"\nexec "$(dirname "$0")"/../extensions/setspec.*/bin/setspec "$@"\n`;

async function chooseServer({ folder }: Workbench, server: string): Promise<void> {
  await writeFile(path.join(folder, ".vscode/settings.json"), JSON.stringify({ "setspec.server.path": server }));
}

describe("in a trusted workspace", () => {
  const scene = story({
    files: { "a.sets": LEMMA, ".vscode/settings.json": '{"setspec.server.path": "./missing"}', "wrapper.sh": WRAPPER },
  });

  scene("a server that cannot start is named by its path", async (workbench) => {
    await workbench.open("a.sets");
    await shows(workbench.notifications, /server at .*my spécs\/missing did not start/);
    await shows(workbench.status, /not running/);
  });

  scene("mending the setting starts it", async (workbench) => {
    await chooseServer(workbench, "./wrapper.sh");
    await workbench.marked("lemma grows", "good");
  });

  scene("a server that dies is restarted, and the user is told", async (workbench) => {
    const pid = async () => Number(await readFile(path.join(workbench.folder, "pid"), "utf8"));
    const first = await pid();
    assert(first > 0);
    process.kill(first, "SIGKILL");
    await shows(workbench.notifications, /stopped unexpectedly and was restarted/);
    await eventually(async () => {
      assert.notEqual(await pid(), first);
    });
    await workbench.marked("lemma grows", "good");
  });
});

describe("in an untrusted workspace", () => {
  const files = {
    "a.sets": LEMMA,
    ".vscode/settings.json": '{"setspec.server.path": "./wrapper.sh"}',
    "wrapper.sh": WRAPPER,
  };
  const scene = story({ files, untrusted: true, settings: { "security.workspace.trust.startupPrompt": "never" } });

  scene("proofs run on the bundled server, whatever the workspace asks for", async (workbench) => {
    await workbench.open("a.sets");
    await workbench.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
    await workbench.marked("lemma grows", "good");
    assert(!existsSync(path.join(workbench.folder, "pid")));
  });
});
