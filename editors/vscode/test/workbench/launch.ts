// Starts code-server with the packaged extension in a fresh profile, and a browser on it.
// `cargo xtask workbench` installs both, and names them in the environment.

import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { chromium, type Page } from "playwright-core";

/** Nothing waits this long unless it is broken: the limit only has to outlast a very busy machine. */
export const PATIENCE_MS = 1000 * Number(process.env.SETSPEC_PATIENCE ?? 120);

export interface Options {
  files: Record<string, string>;
  settings?: Record<string, unknown>;
  /** Opens the folder in Restricted Mode. */
  untrusted?: boolean;
}

export interface Running {
  page: Page;
  folder: string;
  stop: () => Promise<void>;
}

const QUIET_WORKBENCH = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.colorTheme": "Dark Modern",
  "workbench.editor.enablePreview": false,
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  "chat.disableAIFeatures": true,
  "telemetry.telemetryLevel": "off",
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "git.enabled": false,
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.cursorBlinking": "solid",
  "breadcrumbs.enabled": false,
  // What a key does must not depend on whether the line has been coloured, or a list has opened, by then.
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
  "editor.acceptSuggestionOnEnter": "off",
  "editor.acceptSuggestionOnCommitCharacter": false,
  "setspec.timeout": PATIENCE_MS / 1000,
};

export function setting(name: string): string {
  const value = process.env[name];
  if (value === undefined) throw new Error(`${name} is not set: run these tests with \`cargo xtask workbench\``);
  return value;
}

export async function launch({ files, settings, untrusted }: Options): Promise<Running> {
  const home = await mkdtemp(path.join(tmpdir(), "setspec-"));
  const cleanUps: (() => unknown)[] = [() => rm(home, { recursive: true, force: true, maxRetries: 10 })];
  const stop = async () => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  };
  try {
    // The space and the accent are part of every test.
    const folder = path.join(home, "my spécs");
    for (const [name, text] of Object.entries(files)) await write(path.join(folder, name), text);
    await write(path.join(home, "data/User/settings.json"), JSON.stringify({ ...QUIET_WORKBENCH, ...settings }));

    const password = randomUUID();
    const env = {
      ...process.env,
      XDG_CONFIG_HOME: home,
      XDG_DATA_HOME: home,
      TMPDIR: home,
      EXTENSIONS_GALLERY: "{}",
      PASSWORD: password,
    };
    const node = setting("SETSPEC_WORKBENCH_NODE");
    const profile = [
      setting("SETSPEC_WORKBENCH_ENTRY"),
      "--user-data-dir",
      `${home}/data`,
      "--extensions-dir",
      `${home}/extensions`,
    ];
    await promisify(execFile)(node, [...profile, "--install-extension", setting("SETSPEC_VSIX")], { env });

    const flags = [
      "--bind-addr=127.0.0.1:0",
      "--auth=password",
      "--disable-telemetry",
      "--disable-update-check",
      "--disable-proxy",
      "--disable-getting-started-override",
    ];
    const server = spawn(node, [...profile, ...flags, ...(untrusted ? [] : ["--disable-workspace-trust"])], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const exited = once(server, "exit");
    const endGroup = () => {
      if (server.pid !== undefined && server.exitCode === null && server.signalCode === null)
        process.kill(-server.pid, "SIGKILL");
    };
    // It has a process group of its own, which a signal to the tests does not reach.
    process.once("exit", endGroup);
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit(1));
    cleanUps.push(() => {
      endGroup();
      return exited;
    });
    const address = await addressIn(server.stdout);

    const browser = await chromium.launch({
      executablePath: setting("SETSPEC_BROWSER"),
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    cleanUps.push(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, reducedMotion: "reduce" });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
    await page.locator("input[type=password]").fill(password);
    await page.keyboard.press("Enter");
    return { page, folder, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function write(file: string, text: string): Promise<void> {
  await mkdir(path.dirname(file), { recursive: true });
  await writeFile(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
}

function addressIn(log: NodeJS.ReadableStream): Promise<string> {
  return new Promise((resolve, reject) => {
    const lines: string[] = [];
    createInterface(log)
      .on("line", (line) => {
        lines.push(line);
        const address = /HTTP server listening on (\S+)/.exec(line)?.[1];
        if (address !== undefined) resolve(address);
      })
      .on("close", () => {
        reject(new Error(`code-server did not start:\n${lines.join("\n")}`));
      });
  });
}
