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
