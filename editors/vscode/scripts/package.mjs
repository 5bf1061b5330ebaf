// Lays the extension out in out/extension and packs it: package.mjs SERVER_BINARY SERVER_NOTICES OUTPUT.vsix

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { chmod, cp, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import path from "node:path";

const [server, serverNotices, packagePath] = process.argv.slice(2).map((argument) => path.resolve(argument));
if (!server || !serverNotices || !packagePath)
  throw new Error("usage: package.mjs SERVER_BINARY SERVER_NOTICES OUTPUT.vsix");

const source = path.resolve(import.meta.dirname, "..");
const root = path.resolve(source, "../..");
const stage = path.join(source, "out/extension");
await rm(stage, { recursive: true, force: true });

const common = { absWorkingDir: source, bundle: true, minify: true, outdir: path.join(stage, "dist") };
const { metafile } = await build({
  ...common,
  entryPoints: ["src/extension.ts"],
  platform: "node",
  external: ["vscode"],
  metafile: true,
});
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
const bundled = Object.keys(metafile.inputs).flatMap(
  (file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
);
const notices = [await readFile(serverNotices, "utf8")];
for (const folder of new Set(bundled)) {
  const licence = (await readdir(path.join(source, folder))).find((name) => /^licen[cs]e/i.test(name));
  if (!licence) throw new Error(`${folder} has no licence file`);
  notices.push(
    "=".repeat(80),
    `${path.basename(folder)}\n`,
    await readFile(path.join(source, folder, licence), "utf8"),
  );
}
await writeFile(path.join(stage, "THIRD-PARTY.txt"), notices.join("\n"));
await writeFile(path.join(stage, ".vscodeignore"), "grammars/tests\nmedia/icon.svg\n");

await mkdir(path.dirname(packagePath), { recursive: true });
await createVSIX({
  cwd: stage,
  packagePath,
  target: `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
});
