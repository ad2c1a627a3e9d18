import { escapeMarkup } from "./markup";
import { DEVELOPMENT_URL, type SiteSettings } from "./settings";

/** The committed manifest, for another host and prefix. */
export function manifestFor(template: string, { url, prefix }: SiteSettings): string {
  const hosted = template.replaceAll(DEVELOPMENT_URL, () => escapeMarkup(url));
  // An empty namespace stops desktop Excel from loading the add-in, so with no prefix the element stays out.
  if (!prefix) return hosted;
  return hosted
    .replace(/^( *)<\/Metadata>$/m, '$&\n$1<Namespace resid="Functions.Namespace"/>')
    .replace(/^( *)<bt:ShortStrings>$/m, `$&\n$1  <bt:String id="Functions.Namespace" DefaultValue="${prefix}"/>`)
    .replaceAll('/taskpane.html"', `/taskpane.html?prefix=${prefix}"`);
}
