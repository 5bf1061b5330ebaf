// Lays the extension out in out/extension and packs it: package.mjs SERVER_BINARY OUTPUT.vsix

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { chmod, cp, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import path from "node:path";

const [server, packagePath] = process.argv.slice(2).map((argument) => path.resolve(argument));
if (server === undefined || packagePath === undefined) throw new Error("usage: package.mjs SERVER_BINARY OUTPUT.vsix");

const source = path.resolve(import.meta.dirname, "..");
const root = path.resolve(source, "../..");
const stage = path.join(source, "out/extension");
await rm(stage, { recursive: true, force: true });

const common = { absWorkingDir: source, bundle: true, minify: true, outdir: path.join(stage, "dist") };
await build({ ...common, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] });
await build({ ...common, entryPoints: { table: "src/webview/table.ts", simulator: "src/webview/simulator/main.ts" } });

for (const name of ["package.json", "README.md", "languages", "media"]) {
  await cp(path.join(source, name), path.join(stage, name), { recursive: true });
}
for (const name of ["grammars", "samples/lift.sets"]) {
  await cp(path.join(root, name), path.join(stage, name), { recursive: true });
}
const bundledServer = path.join(stage, "bin", path.basename(server));
await cp(server, bundledServer);
await chmod(bundledServer, 0o755);

const licences = await Promise.all(
  ["LICENSE-MIT", "LICENSE-APACHE"].map((name) => readFile(path.join(root, name), "utf8")),
);
await writeFile(
  path.join(stage, "LICENSE.txt"),
  ["Use setspec under either of these licences.\n", ...licences].join("\n"),
);
await writeFile(path.join(stage, ".vscodeignore"), "grammars/tests\nmedia/icon.svg\n");

await mkdir(path.dirname(packagePath), { recursive: true });
await createVSIX({
  cwd: stage,
  packagePath,
  target: `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
});
