import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs, promisify } from "node:util";
import { OfficeAddinManifest } from "office-addin-manifest";
import webpack from "webpack";
import { writeHostFiles } from "../src/cli/export-site";
import { isExplained } from "../src/core/errors";
import { type SiteSettings, siteSettings } from "../src/site/settings";
import configurations from "../webpack.config.js";
import { apiTypes } from "./api-types";
import { thirdPartyNotices } from "./notices";
import { referencePage } from "./reference-page";

const STAMP = "node_modules/.sigmatilde-build";
const SOURCES = ["src", "scripts", "assets", "manifest.xml", "webpack.config.js", "tsconfig.json", "package.json"];

function filesUnder(path: string): string[] {
  return statSync(path).isDirectory()
    ? readdirSync(path)
        .sort()
        .flatMap((name) => filesUnder(join(path, name)))
    : [path];
}

/** Covers the output too, so that a deleted or hand-edited dist is rebuilt. */
function fingerprint(settings: SiteSettings): string {
  const hash = createHash("sha256").update(JSON.stringify(settings));
  for (const file of [...SOURCES, "package-lock.json", "dist", "lib"].filter(existsSync).flatMap(filesUnder))
    hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

/** Returns the path of every module that was read. */
async function bundle(): Promise<string[]> {
  const compiler = webpack(configurations);
  const result = (await promisify(compiler.run.bind(compiler))()) as webpack.MultiStats;
  if (result.hasErrors()) throw new Error(result.toString("errors-only"));
  return result.stats.flatMap(({ compilation }) =>
    [...compilation.modules].map((module) => module.nameForCondition() ?? ""),
  );
}

async function build(settings: SiteSettings): Promise<void> {
  console.error(`Building for ${settings.url}…`);
  for (const folder of ["dist", "lib"]) rmSync(folder, { recursive: true, force: true });
  const modules = await bundle();
  cpSync("assets", "dist/assets", { recursive: true });
  cpSync("src/taskpane/taskpane.html", "dist/taskpane.html");
  cpSync("src/playground/index.html", "dist/index.html");
  await writeHostFiles("dist", readFileSync("manifest.xml", "utf8"), settings);
  const files = {
    "reference.html": referencePage(),
    "THIRD-PARTY-NOTICES.txt": thirdPartyNotices(modules),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join("dist", name), content);
  writeFileSync("lib/index.d.ts", apiTypes());
  chmodSync("lib/cli.js", 0o755);

  const { iconUrl } = await OfficeAddinManifest.readManifestFile("dist/manifest.xml");
  if (!iconUrl?.startsWith(`${settings.url}/`)) throw new Error(`dist/manifest.xml does not point to ${settings.url}.`);
  writeFileSync(STAMP, fingerprint(settings));
}

try {
  const text = { type: "string" } as const;
  const { values } = parseArgs({ options: { url: text, prefix: text, revision: text, support: text } });
  const settings = siteSettings(
    values.url ?? process.env.SIGMATILDE_URL,
    values.prefix ?? process.env.SIGMATILDE_PREFIX,
    values.revision ?? process.env.SIGMATILDE_REVISION,
    values.support ?? process.env.SIGMATILDE_SUPPORT,
  );
  if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === fingerprint(settings)) console.error("dist/ is up to date.");
  else await build(settings);
} catch (error) {
  if (!isExplained(error)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
