import { readdirSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { withBrowser } from "../support/with-browser";
import { openExample } from "../support/wizard";

const site = withBrowser();
const storageNote = (p) => p.page.getByRole("note", { name: "Storage" }).innerText();
const readDraft = (p) => p.page.evaluate(() => playground.drafts.read());
const writeDraft = (p, text) => p.page.evaluate((sent) => playground.drafts.write(sent), text);

test("every script is under 2 MB", () => {
  const scripts = readdirSync("dist", { recursive: true }).filter((file) => file.endsWith(".js"));
  expect(scripts).toContain("playground.js");
  expect(scripts.filter((file) => statSync(`dist/${file}`).size >= 2e6)).toEqual([]);
});

test("the wizard answers before the sheet has come, and an insert waits for it", async () => {
  const p = await site.openPane();
  await openExample(p, "Cleaning sprays");
  await expect.poll(() => p.answer()).toMatch(/^28 participants/);
  await p.click("Insert into sheet");
  expect(await p.page.locator("#sheet canvas").count()).toBe(0);
  await p.loadSheet();
  // The worked example is under the selection by now, and is not overwritten unasked.
  await p.click(/new sheet/i);
  await expect.poll(async () => [(await p.area("A1")).sheet, await p.beside("Participants")]).toEqual(["Design", 28]);
});

test("if the sheet cannot be loaded the page says so, and the wizard still answers", async () => {
  const p = await site.open({}, (context) => context.route(/chunks\/univer/, (route) => route.abort()));
  expect(await p.cellMessage()).toMatch(/spreadsheet could not be loaded/);
  await openExample(p, "Cleaning sprays");
  await expect.poll(() => p.answer()).toMatch(/^28 participants/);
  await p.click("Insert into sheet");
  await p.pane.getByText(/spreadsheet could not be loaded/).waitFor();
});

test("the draft is stored by the first tab alone, and erased by Reset", async () => {
  const first = await site.open();
  await writeDraft(first, "first tab");
  await first.saved();

  const second = await site.openBeside(first);
  await second.page.getByText("The playground is open in another tab.").waitFor();
  await writeDraft(second, "second tab");
  expect([await readDraft(second), await storageNote(second)]).toEqual(["first tab", "Not saved"]);

  await first.click("Reset");
  await Promise.all([first.page.waitForEvent("load"), first.click("Delete and reset")]);
  await first.ready();
  expect(await readDraft(first)).not.toBe("first tab");
});

test("the sheet does not take the keyboard from someone who is typing in the wizard", async () => {
  const p = await site.openPane();
  await p.click(/^Randomised trial/);
  const field = p.pane.getByRole("textbox").first();
  await field.fill("1");
  await p.loadSheet();
  await expect.poll(() => p.beside("Participants")).toBe(28);
  await p.page.keyboard.type("25", { delay: 300 });
  expect(await field.inputValue()).toBe("125");
});
