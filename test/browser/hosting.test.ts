// The exported site under a sub-path, as GitHub Pages serves it. Nothing is served outside that path.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { exportSite } from "../../src/cli/export-site";
import { siteSettings } from "../../src/site/settings";
import { serveFolder } from "../support/browser";
import { openInExcel } from "../support/office";
import { partsOf } from "../support/packages";
import { scratchFolder } from "../support/scratch";
import { withBrowser } from "../support/with-browser";
import { answers, openExample, unfold } from "../support/wizard";

const PUBLISHED = "https://example.org/fork";
const site = withBrowser();
const exported = (name) => readFileSync(join(scratchFolder(), "fork", name), "utf8");

let server;
beforeAll(async () => {
  await exportSite(".", join(scratchFolder(), "fork"), siteSettings(PUBLISHED, "", "7"));
  server = await serveFolder(scratchFolder());
  site.server.url = `${server.url}/fork`;
});
afterAll(() => server?.close());

async function downloaded(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return readFileSync(await download.path());
}

function expectToLoadAddIn(file) {
  const [, id, version] = /<Id>(.+)<\/Id>\s*<Version>(.+\.7)</.exec(exported("manifest.xml"));
  const parts = partsOf(file);
  const target = (rels) => /Target="\/(xl\/webextensions\/[^"]+)"/.exec(parts[rels])[1];
  expect(parts[target("_rels/.rels")]).toContain("<wetp:webextensionref ");
  expect(parts[target("xl/webextensions/_rels/taskpanes.xml.rels")]).toContain(
    `<we:reference id="${id}" version="${version}" store="developer" storeType="Registry"/>`,
  );
}

test("every address in the manifest, the functions' help and the pages leads to a file of the site", async () => {
  const pages = ["add-to-excel", "privacy", "support", "reference"].map((name) => exported(`${name}.html`)).join();
  const addresses = [
    ...`${exported("manifest.xml")}${exported("functions.json")}`.match(/https:[^"#]+/g),
    ...[...pages.matchAll(/href="([^"#]+)/g)].map(([, link]) => new URL(link, `${PUBLISHED}/`).href),
  ];
  expect(addresses).toEqual(expect.arrayContaining([`${PUBLISHED}/support.html`, `${PUBLISHED}/privacy.html`]));
  for (const address of new Set(addresses)) {
    expect(address.slice(0, PUBLISHED.length + 1)).toBe(`${PUBLISHED}/`);
    expect((await fetch(address.replace(PUBLISHED, site.server.url))).status, address).toBe(200);
  }
});

test("the pane and the functions' workers run in Excel", async () => {
  const pane = await openInExcel(site);
  await pane.click("Examples from the papers");
  await pane.click(/^Cleaning sprays/);
  await answers(pane, /^28 participants/);
  const args = [0.3, 4, 2, 10, 0.05, "working", "decay", "runs", 1000].map((value) => [[value]]);
  await pane.act("callFunction", "SWSIM", args);
  expect([pane.page.workers()[0].url(), await pane.faults()]).toEqual([`${site.server.url}/worker.js`, []]);
  await pane.page.close();
});

test("the playground makes links within the site, and ties a file to the add-in only on request", async () => {
  const p = await site.open();
  await openExample(p, "Cleaning sprays");
  await unfold(p, "Report and link");
  expect(await p.pane.getByRole("textbox", { name: "Link to this design" }).inputValue()).toContain(
    "/fork/index.html#",
  );
  const saved = (name) => downloaded(p.page, p.page.getByRole("button", { name }));
  expect(Object.keys(partsOf(await saved("Save as .xlsx"))).join()).not.toContain("webextension");
  expectToLoadAddIn(await saved("Save with add-in"));
});

test("the toolbar leads to the site's own manifest and its starter workbook", async () => {
  const { page } = await site.openPane();
  await page.goto(await page.getByRole("link", { name: "Add to Excel" }).evaluate((link) => link.href));
  const file = (name) => downloaded(page, page.getByRole("link", { name }));
  expect(String(await file("download the manifest"))).toBe(exported("manifest.xml"));
  expectToLoadAddIn(await file("sigmatilde-start.xlsx"));
});
