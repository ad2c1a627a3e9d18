import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { hostFiles } from "../../src/site/host-files";
import { siteSettings } from "../../src/site/settings";

const pageFor = (...settings) =>
  hostFiles(readFileSync("manifest.xml", "utf8"), siteSettings(...settings))["add-to-excel.html"];

test("an exported site offers its own manifest, with the steps for each Excel", () => {
  const page = pageFor("https://example.org/a&b");
  expect(page).toMatch(/<a href="manifest.xml" download.*https:\/\/example.org\/a&#38;b.*Windows<.*Mac<.*Web</s);
  expect(page).not.toMatch(/localhost|start:excel|prefix/);
});

test("the page says when the manifest is for this machine, or has a prefix", () => {
  expect(pageFor()).toMatch(/localhost:3000.*npm run start:excel/s);
  expect(pageFor("https://example.org", "st")).toContain("=ST.LONGN(");
});

test("Windows needs only a value in the user's own registry, which the page also removes", () => {
  const id = /<Id>(.+)<\/Id>/.exec(readFileSync("manifest.xml", "utf8"))[1];
  const page = pageFor("https://example.org").replaceAll("&#34;", '"');
  const value = String.raw`"HKCU\SOFTWARE\Microsoft\Office\16.0\Wef\Developer" /v ${id}`;
  expect([...page.matchAll(/<pre>(.*)<\/pre>/g)].map(([, command]) => command)).toEqual([
    String.raw`reg add ${value} /t REG_SZ /d "%USERPROFILE%\sigmatilde-manifest.xml" /f`,
    `reg delete ${value} /f`,
  ]);
  expect(page).toContain('download="sigmatilde-manifest.xml"');
});

test("the support page names only an address that the host gave", () => {
  const supportFor = (address) =>
    hostFiles(readFileSync("manifest.xml", "utf8"), siteSettings(undefined, "", "0", address))["support.html"];
  expect(supportFor("")).not.toMatch(/https:|mailto:/);
  expect(supportFor("https://example.org/help?a&b")).toContain('<a href="https://example.org/help?a&#38;b">');
  expect(() => supportFor("example.org")).toThrow("must begin with https:// or mailto:");
});
