import { cpSync, existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/errors";
import { type AddInIdentity, identityIn } from "../files/xlsx/add-in-reference";
import { hostFiles } from "../site/host-files";
import { STARTER_FILE } from "../site/loading-steps";
import type { SiteSettings } from "../site/settings";
import { starterWorkbook } from "./starter-workbook";

/** Writes every file of the site that depends on its settings. */
export async function writeHostFiles(folder: string, manifestTemplate: string, settings: SiteSettings): Promise<void> {
  const files = hostFiles(manifestTemplate, settings);
  const starter = await starterWorkbook(identityIn(files["manifest.xml"]) as AddInIdentity, settings.prefix);
  for (const [name, content] of Object.entries({ ...files, [STARTER_FILE]: starter }))
    writeFileSync(join(folder, name), content);
}

export async function exportSite(packageFolder: string, target: string, settings: SiteSettings): Promise<string> {
  if (existsSync(target) && (!statSync(target).isDirectory() || readdirSync(target).length > 0)) {
    throw new InputError(
      `${target} exists and is not an empty folder. Choose a new folder, so that nothing is overwritten.`,
    );
  }
  cpSync(join(packageFolder, "dist"), target, { recursive: true });
  await writeHostFiles(target, readFileSync(join(packageFolder, "manifest.xml"), "utf8"), settings);
  return `Wrote the site to ${target}.\nServe that folder at ${settings.url}/ and give ${join(target, "manifest.xml")} to Excel.\nThe steps for each user are at ${settings.url}/add-to-excel.html`;
}
