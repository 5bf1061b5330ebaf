// Compiles one folder of test/ and runs it: test.mjs FOLDER [PART_OF_A_FILE_NAME]

import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";

const [folder = "unit", filter = ""] = process.argv.slice(2);
const names = readdirSync(`test/${folder}`).filter((name) => name.endsWith(".test.ts") && name.includes(filter));
if (names.length === 0) throw new Error(`no test file in test/${folder} matches "${filter}"`);

const outdir = `out/test/${folder}`;
const entryPoints = names.map((name) => `test/${folder}/${name}`);
await build({ entryPoints, outdir, bundle: true, platform: "node", packages: "external", sourcemap: "inline" });

// One workbench at a time: each is a browser, a server and an extension host.
const options = ["--enable-source-maps", "--test", "--test-concurrency=1", "--test-reporter=./scripts/reporter.mjs"];
const files = names.map((name) => `${outdir}/${name.replace(/\.ts$/, ".js")}`);
process.exitCode = spawnSync(process.execPath, [...options, ...files], { stdio: "inherit" }).status ?? 1;
