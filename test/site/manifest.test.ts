import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { OfficeAddinManifest } from "office-addin-manifest";
import { describe, expect, test } from "vitest";
import { manifestFor, manifestVersion } from "../../src/site/manifest";
import { siteSettings } from "../../src/site/settings";

const TEMPLATE = readFileSync("manifest.xml", "utf8");
const all = (xml, pattern) => [...xml.matchAll(pattern)].map((match) => match[1]);

/** The names of an element's children, read from the indentation. */
function children(xml, opening) {
  const [, indent, inside] = new RegExp(`^( *)<${opening}[^>]*>$([^]*?)^\\1</`, "m").exec(xml);
  return all(inside, new RegExp(`^${indent}  <([\\w:]+)`, "gm"));
}

// Microsoft's validator uploads the manifest, and its offline reader accepts any order, so the order is checked here.
describe.each([
  ["", []],
  ["ST", ["Namespace"]],
])('the manifest with prefix "%s"', (prefix, namespace) => {
  const xml = manifestFor(TEMPLATE, siteSettings("https://example.org/tools/$&/", prefix));

  test("is read by office-addin-manifest", async () => {
    const folder = mkdtempSync(join(tmpdir(), "sigmatilde-"));
    writeFileSync(join(folder, "manifest.xml"), xml);
    const manifest = await OfficeAddinManifest.readManifestFile(join(folder, "manifest.xml")).finally(() =>
      rmSync(folder, { recursive: true }),
    );
    expect(manifest).toMatchObject({
      hosts: ["Workbook"],
      permissions: "ReadWriteDocument",
      iconUrl: "https://example.org/tools/$&/assets/icon-32.png",
    });
  });

  test("has its elements in the schema's order", () => {
    expect(children(xml, "OfficeApp").join(" ")).toBe(
      "Id Version ProviderName DefaultLocale DisplayName Description IconUrl HighResolutionIconUrl SupportUrl Hosts Requirements DefaultSettings Permissions VersionOverrides",
    );
    expect(children(xml, 'Host xsi:type="Workbook"')).toEqual(["Runtimes", "AllFormFactors", "DesktopFormFactor"]);
    expect(children(xml, 'ExtensionPoint xsi:type="CustomFunctions"')).toEqual([
      "Script",
      "Page",
      "Metadata",
      ...namespace,
    ]);
    expect(children(xml, "DesktopFormFactor")).toEqual(["GetStarted", "FunctionFile", "ExtensionPoint"]);
    expect(children(xml, "Resources")).toEqual(["bt:Images", "bt:Urls", "bt:ShortStrings", "bt:LongStrings"]);
  });

  test("uses every resource that it defines, and no other", () => {
    expect(new Set(all(xml, /resid="([^"]{1,32})"/g))).toEqual(new Set(all(xml, /<bt:\w+ id="([^"]+)"/g)));
  });

  test("shares one runtime, and points only to files of the site", () => {
    expect(
      all(xml, /<(?:Runtime|FunctionFile|Page>\s*<SourceLocation|Action[^>]*>\s*<SourceLocation) resid="([^"]+)"/g),
    ).toEqual(new Array(4).fill("Taskpane.Url"));
    for (const url of all(xml, /DefaultValue="(https:[^"]+)"/g)) {
      expect(existsSync(url.replace("https://example.org/tools/$&#38;", "dist").replace("?prefix=ST", "")), url).toBe(
        true,
      );
      expect(url.endsWith("?prefix=ST")).toBe(prefix !== "" && url.includes("taskpane"));
    }
  });
});

test.each([16, 32, 64, 80])("icon-%d.png has that size", (size) => {
  const png = readFileSync(`assets/icon-${size}.png`);
  expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([size, size]);
});

test.each([
  ["http://example.org", ""],
  ["example.org", ""],
  ["https://example.org", "1 A"],
])("the address %s with prefix %j is refused", (url, prefix) => {
  expect(() => siteSettings(url, prefix)).toThrow(prefix ? /prefix/ : /https/);
});

test("the version follows the package's, is above the first release's, and can be raised", () => {
  const [, minor, patch] = JSON.parse(readFileSync("package.json", "utf8")).version.split(".");
  expect([manifestVersion("0.1.0", 0), manifestVersion("2.0.3", 7)]).toEqual(["1.1.0.0", "3.0.3.7"]);
  expect(TEMPLATE).toBe(manifestFor(TEMPLATE, siteSettings()));
  expect(manifestFor(TEMPLATE, siteSettings(undefined, "", "4"))).toContain(`.${minor}.${patch}.4</Version>`);
  expect(() => siteSettings(undefined, "", "1.5")).toThrow(/revision/);
});
