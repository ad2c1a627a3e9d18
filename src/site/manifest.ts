import { VERSION } from "../catalog/version";
import { escapeMarkup } from "./markup";
import { DEVELOPMENT_URL, type SiteSettings } from "./settings";

/** An administrator can update a manifest only with a higher version. Office demands at least 1, so the first part is raised. */
export function manifestVersion(packageVersion: string, revision: number): string {
  const [major, minor, patch] = packageVersion.split(/[.-]/).map(Number);
  return [major + 1, minor, patch, revision].join(".");
}

export function manifestId(manifest: string): string {
  return (/<Id>([^<]+)/.exec(manifest) as string[])[1];
}

/** The committed manifest, for another host and prefix. */
export function manifestFor(template: string, { url, prefix, revision }: SiteSettings): string {
  const hosted = template
    .replace(/(?<=<Version>)[^<]*/, manifestVersion(VERSION, revision))
    .replaceAll(DEVELOPMENT_URL, () => escapeMarkup(url));
  // An empty namespace stops desktop Excel from loading the add-in, so with no prefix the element stays out.
  if (!prefix) return hosted;
  return hosted
    .replace(/^( *)<\/Metadata>$/m, '$&\n$1<Namespace resid="Functions.Namespace"/>')
    .replace(/^( *)<bt:ShortStrings>$/m, `$&\n$1  <bt:String id="Functions.Namespace" DefaultValue="${prefix}"/>`)
    .replaceAll('/taskpane.html"', `/taskpane.html?prefix=${prefix}"`);
}
