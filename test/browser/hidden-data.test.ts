// Once participants' data are cleared from the sheet, nothing that is stored or sent may still hold them.
import { readFileSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { openInExcel } from "../support/office";
import { partsOf } from "../support/packages";
import { withBrowser } from "../support/with-browser";
import { answers, unfold } from "../support/wizard";

const site = withBrowser();
const { stored: RELEASED, answer } = JSON.parse(readFileSync("test/fixtures/drafts-v1-with-rows.json", "utf8"));
const { cells: ROWS, source } = RELEASED.all[0].design.ranges.patterns;
const BLANKS = ROWS.map((row) => row.map(() => ""));
const ANSWER = new RegExp(`^${answer} clusters`);
/** The same design, before its data are picked. */
const UNPICKED = { ...RELEASED, all: [{ design: { ...RELEASED.all[0].design, ranges: {} } }] };

/** Everything that the site keeps in the browser, as text. */
const inBrowser = (page) =>
  page.evaluate(async () => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const found = [{ ...localStorage }, { ...sessionStorage }];
    for (const { name } of await indexedDB.databases()) {
      const database = await result(indexedDB.open(name));
      for (const store of database.objectStoreNames)
        found.push(await result(database.transaction(store).objectStore(store).getAll()));
      database.close();
    }
    return JSON.stringify(found).replaceAll("\\", "");
  });

describe("in Excel", () => {
  let [profile, panes] = [];
  beforeEach(async () => void ([profile, panes] = [await site.browser.newContext(), []]));
  afterEach(async () => {
    const faults = await Promise.all(panes.map((pane) => pane.faults()));
    await profile.close();
    expect(faults.flat()).toEqual([]);
  });

  async function open(settings) {
    panes.push(await openInExcel({ ...site, profile }, { settings }));
    return panes.at(-1);
  }
  const settingsOf = ({ page }) => page.evaluate(() => excel.settings);
  const savesOf = ({ page }) => page.evaluate(() => excel.settingsSaves);
  const holding = (drafts) => ({ "sigmatilde.drafts": JSON.stringify(JSON.stringify(drafts)) });
  const sd = ({ page }) => page.getByRole("textbox", { name: /^SD of/ });
  async function typeSd(pane, text) {
    await sd(pane).fill(text);
    await expect.poll(() => inBrowser(pane.page)).toContain(`"sd":"${text}"`);
  }

  test("picked rows reach neither the settings, the drafts nor the report", async () => {
    const pane = await open(holding(UNPICKED));
    await pane.act("paste", "H1", ROWS);
    await pane.act("select", "H2");
    await pane.click(/^Use selection for Covariate patterns/);
    await answers(pane, ANSWER);
    await pane.act("select", "A1");
    await pane.click("Insert into sheet");
    await expect.poll(() => inBrowser(pane.page)).toContain('"block":{');
    await pane.click(/^Report and link/);
    await pane.sees("A link holds no rows of data");
    await pane.click("Put the report on a sheet");
    await pane.sees("The report is on the sheet Report");
    await pane.act("paste", "'Sheet1'!H1", BLANKS);
    const inFile = await pane.page.evaluate(() =>
      JSON.stringify([excel.settings, [...excel.sheets.values()].map(({ cells }) => [...cells.values()])]),
    );
    expect(inFile).toContain("Sheet1!H1:J13");
    expect(inFile + (await inBrowser(pane.page))).not.toContain("PATIENT");
  });

  test("a released workbook opens its draft, says that it hides rows, and removes them when asked", async () => {
    const pane = await open(holding(RELEASED));
    await answers(pane, ANSWER);
    await pane.sees("hidden copy of 13 rows");
    await pane.page.screenshot({ path: "screenshots/excel-hidden-rows.png" });
    expect([await settingsOf(pane), await savesOf(pane)]).toEqual([holding(RELEASED), 0]);
    await pane.act("paste", "H1", ROWS);
    await pane.click("Remove the hidden rows");
    await pane.sees("The hidden rows are removed");
    await answers(pane, ANSWER);
    const settings = await settingsOf(pane);
    expect(JSON.stringify(settings) + (await inBrowser(pane.page))).not.toContain("PATIENT");

    const again = await open(settings);
    await again.page.getByRole("textbox", { name: /^Covariate patterns/ }).waitFor();
    expect(await again.page.getByText("hidden copy").count()).toBe(0);
  });

  test("editing a block never saves a setting, which would empty Excel's Undo", async () => {
    const pane = await open();
    await pane.click("Examples from the papers");
    await pane.click(/^Cleaning sprays/);
    await pane.click("Insert into sheet");
    await pane.sees("Inserted at");
    const row = (await pane.act("values", "B1:B40")).flat().indexOf("effect") + 1;
    await pane.act("paste", `C${row}`, [[2.5]]);
    await answers(pane, /^109 participants/);
    // Writes are made in order, so the earlier ones are over once this one is stored.
    for (const power of ["81%", "82%"]) {
      await pane.page.getByRole("textbox", { name: /^Power wanted/ }).fill(power);
      await expect.poll(() => inBrowser(pane.page)).toContain(`"power":"${power}"`);
    }
    expect([await savesOf(pane), Object.keys(await settingsOf(pane))]).toEqual([1, ["sigmatilde.id"]]);
  });

  test("a draft opens again with its own workbook only, and two open copies do not overwrite each other", async () => {
    const first = await open();
    await first.click(/^Randomised trial/);
    await typeSd(first, "8");
    const [other, copy] = [await open(), await open(await settingsOf(first))];
    await other.sees("What are you planning?");
    expect([await other.page.getByText("Draft:").count(), await sd(copy).inputValue()]).toEqual([0, "8"]);
    await typeSd(first, "9");
    await typeSd(copy, "7");
    const reopened = [await open(await settingsOf(first)), await open(await settingsOf(copy))];
    expect(await Promise.all(reopened.map((pane) => sd(pane).inputValue()))).toEqual(["9", "7"]);
  });
});

test("the playground drops a released draft's rows, and no store or file has them once they are cleared", async () => {
  const p = await site.open();
  const write = (contents, addsSheet) =>
    p.page.evaluate((patch) => playground.workbook.write(patch), { area: source, contents, styles: [], addsSheet });
  async function saved(button) {
    const [download] = await Promise.all([p.page.waitForEvent("download"), p.click(button)]);
    return Object.values(partsOf(readFileSync(await download.path()))).join();
  }
  await write(ROWS, true);
  // A draft that is in no sheet stays on show, although the worked example's block is selected.
  const drafts = { ...RELEASED, all: [{ design: RELEASED.all[0].design, isEdited: true }] };
  await p.page.evaluate((text) => playground.drafts.write(text), JSON.stringify(drafts));
  await p.saved();
  await p.load();
  await expect.poll(() => p.page.evaluate(() => playground.drafts.read())).not.toContain("PATIENT");
  await p.load();
  await answers(p, ANSWER);
  expect(await saved("Save as .xlsx")).toContain("PATIENT-101");

  await write(BLANKS);
  await unfold(p, "Report and link");
  const files = [await saved("Save a Word report"), await saved("Save as .xlsx"), await saved("Save values only")];
  await p.saved();
  expect([...files, await inBrowser(p.page)].filter((text) => text.includes("PATIENT"))).toEqual([]);
});
