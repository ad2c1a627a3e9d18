import { functionsMetadata } from "../catalog/metadata";
import { addToExcelPage } from "./add-to-excel";
import { privacyPage, supportPage } from "./help-pages";
import { manifestFor, manifestId } from "./manifest";
import type { SiteSettings } from "./settings";

export function functionsJson(url: string): string {
  return `${JSON.stringify(functionsMetadata(url), null, 2)}\n`;
}

/** The pages and lists of the site that depend on where it is served. */
export function hostFiles(manifestTemplate: string, settings: SiteSettings): Record<string, string> {
  return {
    "manifest.xml": manifestFor(manifestTemplate, settings),
    "functions.json": functionsJson(settings.url),
    "add-to-excel.html": addToExcelPage(settings, manifestId(manifestTemplate)),
    "privacy.html": privacyPage(settings),
    "support.html": supportPage(settings),
  };
}
