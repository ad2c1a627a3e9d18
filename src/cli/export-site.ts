import { cpSync, existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/errors";
import { hostFiles } from "../site/host-files";
import type { SiteSettings } from "../site/settings";

export function exportSite(packageFolder: string, target: string, settings: SiteSettings): string {
  if (existsSync(target) && (!statSync(target).isDirectory() || readdirSync(target).length > 0)) {
    throw new InputError(
      `${target} exists and is not an empty folder. Choose a new folder, so that nothing is overwritten.`,
    );
  }
  cpSync(join(packageFolder, "dist"), target, { recursive: true });
  const files = hostFiles(readFileSync(join(packageFolder, "manifest.xml"), "utf8"), settings);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(target, name), content);
  return `Wrote the site to ${target}.\nServe that folder at ${settings.url}/ and give ${join(target, "manifest.xml")} to Excel.\nThe steps for each user are at ${settings.url}/add-to-excel.html`;
}
