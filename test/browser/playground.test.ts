import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { RandomStream } from "../../src/core/numerics/random";
import { CLEANERS, calculate, expectClose } from "../support/calls";
import { withBrowser } from "../support/with-browser";
import { openExample } from "../support/wizard";

const site = withBrowser();

/** Reads the playground's store, after writing to it if given a value. */
function store(page, value) {
  return page.evaluate(
    (text) =>
      new Promise((resolve) => {
        const opening = indexedDB.open("sigmatilde");
        opening.onupgradeneeded = () => opening.result.createObjectStore("playground");
        opening.onsuccess = () => {
          const records = opening.result.transaction("playground", "readwrite").objectStore("playground");
          if (text) records.put(text, "workbook");
          const reading = records.get("workbook");
          records.transaction.oncomplete = () => resolve(reading.result);
        };
      }),
    value,
  );
}

async function openWithStore(text) {
  const p = await site.openPane();
  await p.leave();
  await store(p.page, text);
  await p.load();
  return p.loadSheet();
}

test("a typed LONGN gives 28, and follows its input", async () => {
  const p = await site.open();
  await expect.poll(() => p.beside("Participants")).toBe(28);
  await p.type("F20", '=LONGN(C11, 0.9, "cumulative-within", 14, 4570, 0.88, {0.35,0.45}, 0.13, "theta", 0.12)', {
    keyByKey: true,
  });
  await expect.poll(() => p.value("F20")).toBe(28);
  await p.type("C11", "2.5");
  // Half the effect needs four times the 27.13 people.
  await expect.poll(async () => [await p.value("F20"), await p.beside("Participants")]).toEqual([109, 109]);
});

test("autocomplete offers the functions, and a selected error shows its message", async () => {
  const p = await site.open();
  await p.select("F20");
  await p.page.keyboard.type("=SIGMAT", { delay: 30 });
  await p.page
    .getByText(/^The standard error of the exposure effect/)
    .first()
    .waitFor();
  await p.page.keyboard.press("Escape");
  await p.page.keyboard.press("Escape");
  await p.type("F21", '=STUDYGRID("LONGN", "rho", {0.88;1.5}, "", "", B6:C18)');
  await expect.poll(() => p.values("G22:G23")).toEqual([[28], ["#VALUE!"]]);
  await p.select("G23");
  await expect.poll(() => p.cellMessage()).toMatch(/^#VALUE! rho is 1.5/);
  await p.select("G22");
  await expect.poll(() => p.cellMessage()).toBe("");
});

test("pasted pilot exposures with gaps give the core's number", async () => {
  const random = new RandomStream(1, 0);
  const pilot = [
    ["d1", "d2", "d3", "d4"],
    ...Array.from({ length: 40 }, () =>
      [0, 1, 2, 3].map(() => (random.uniform() < 0.05 ? "" : Number(random.uniform() < 0.3))),
    ),
  ];
  const p = await site.open();
  await p.newSheet("Pilot");
  await p.paste("A1", pilot.map((row) => row.join("\t")).join("\n"));
  await expect.poll(() => p.values("A41:D41")).toEqual([pilot[40]]);
  await p.type("F2", '=LONGN(0.1, 0.8, "acute", 3, 1, 0.5, "", "", "pilot", A1:D41, "round", "none")');
  await expect.poll(() => p.value("F2")).toBeTypeOf("number");
  expectClose(
    await p.value("F2"),
    calculate("LONGN", { effect: 0.1, power: 0.8, model: "acute", sigma2: 1, rho: 0.5, pilot, round: "none" }),
  );
});

test("a simulation in a cell leaves the sheet working, and ends when cancelled or edited", async () => {
  const p = await site.open();
  const simulation = (runs, sequences = 30) =>
    `=SWSIM(0.3, ${sequences}, 4, 10, 0.05, "working", "decay-ri", "runs", ${runs})`;
  const progress = p.pane.getByRole("progressbar");
  await p.type("A70", simulation(100_000));
  await p.pane.getByText(/^about \d+ \w+ left$/).waitFor();
  await p.type("C11", "2.5");
  await expect.poll(async () => [await p.beside("Participants"), await p.value("A70")]).toEqual([109, "#BUSY!"]);
  await p.click("Cancel SWSIM");
  await expect.poll(() => p.value("A70")).toBe("#N/A");

  await p.type("A70", simulation(99_999));
  await progress.waitFor();
  await p.type("A70", "edited");
  await progress.waitFor({ state: "detached" });

  await p.type("A70", simulation(200, 8));
  await expect.poll(() => p.values("A77:A77")).toEqual([["CR3"]]);
  expect(await p.value("B77")).toBeGreaterThan(0.9);
});

test("a messy file opens on a new sheet, and its text stays text", async () => {
  const p = await site.open();
  await p.openFile(
    "export 2016.csv",
    Buffer.from("\ufeffTitle\r\n\r\nsite;note;score\r\n007;=1+1;12,5\r\nZoë;<b>x</b>;-0,25\r\n", "utf16le"),
  );
  await expect
    .poll(() => p.values("A3:C5"))
    .toEqual([
      ["site", "note", "score"],
      ["007", "=1+1", 12.5],
      ["Zoë", "<b>x</b>", -0.25],
    ]);
  expect([(await p.area("A1")).sheet, await p.formula("B4"), await p.value("Example!C23")]).toEqual([
    "export 2016",
    "",
    28,
  ]);
  await p.openFile("broken.csv", Buffer.from('a,b\n"1,2\n'));
  await p.page.getByText("broken.csv has a stray or unclosed quotation mark in row 2.").waitFor();
});

test("a workbook opens with a sheet for each of its own, and its merged cells and dates can be fitted", async () => {
  const p = await site.open();
  await p.openFile("pilot.xlsx", readFileSync("test/fixtures/workbooks/libreoffice.xlsx"));
  await expect.poll(() => p.values("Visits!A5:E5")).toEqual([["P1", "2023-12-28", 3, 26.4, 52.8]]);
  await expect.poll(async () => (await p.area("A1")).sheet).toBe("Read me");
  await p.type(
    "C1",
    '=VLOOKUP("rows_used", LONGFIT(Visits!D1:D51, Visits!A1:A51, Visits!B1:B51, "show", "diagnostics"), 2, FALSE)',
  );
  await expect.poll(() => p.value("C1")).toBe(48);
  await p.openFile("pilot.sav", Buffer.from("$FL2"));
  await p.page.getByText("pilot.sav is an SPSS file").waitFor();
});

test("the workbook survives a reload, until it is reset", async () => {
  const p = await site.open();
  await p.type("C11", "2.5");
  await p.type("F20", "=SWDESIGN(2)");
  await expect.poll(() => p.value("H21")).toBe(1);
  await p.saved();
  await p.load();
  await expect
    .poll(async () => [await p.beside("Participants"), await p.values("F20:H21")])
    .toEqual([
      109,
      [
        [0, 1, 1],
        [0, 0, 1],
      ],
    ]);
  await p.click("Reset");
  await Promise.all([p.page.waitForEvent("load"), p.click("Delete and reset")]);
  await p.ready();
  await expect.poll(() => p.beside("Participants")).toBe(28);
});

// Saved by version 1, and must open whole in every later release. Never regenerate it.
test("a workbook saved in format 1 opens and recalculates", async () => {
  const p = await openWithStore(readFileSync("test/fixtures/playground-v1.json", "utf8"));
  await expect
    .poll(() => p.values("Example!A20:B21"))
    .toEqual([
      ["my note", ""],
      ["=not a formula", ""],
    ]);
  await p.type("B5", "2.5");
  await expect.poll(() => p.beside("Participants")).toBe(109);
  await p.click("Guard its formulas");
  await expect
    .poll(async () => [await p.formula("B17"), await p.value("B17")])
    .toEqual([expect.stringContaining('IF($A$4:$B$14=""'), 109]);
});

test.each([
  ["damaged", "{ not json", /damaged/],
  ["newer", '{"format":"sigmatilde-playground","version":2}', /newer sigmatilde/],
])("a %s store is kept, not overwritten", async (_, text, message) => {
  const p = await openWithStore(text);
  await p.page.getByText(message).waitFor();
  await p.type("C11", "2.5");
  await expect.poll(() => p.beside("Participants")).toBe(109);
  await p.leave();
  expect(await store(p.page)).toBe(text);
});

test("an insert over used cells is one step of Undo, and the wizard follows it", async () => {
  const p = await site.open();
  await p.newSheet("Mine");
  await p.type("B5", "my note");
  await p.select("A1");
  await openExample(p, "Cleaning sprays");
  await p.click("Insert into sheet");
  await p.click("Overwrite them");
  await expect.poll(() => p.value("C23")).toBe(28);
  await p.select("C11");
  await p.page.keyboard.press("Delete");
  await expect.poll(() => p.answer()).toMatch(/is needed/);
  await p.page.keyboard.press("ControlOrMeta+Z");
  await expect.poll(() => p.answer()).toMatch(/^28 participants/);
  await p.page.keyboard.press("ControlOrMeta+Z");
  await expect.poll(async () => (await p.values("A1:C60")).flat().filter(Boolean)).toEqual(["my note"]);
});

test("a guard passes FALSE, 0 and text as they are, and an empty cell as blank", async () => {
  const p = await site.open();
  const area = { sheet: "Example", row: 70, column: 0, rows: 4, columns: 2 };
  const guarded = (range) => `IF(${range}="","",${range})`;
  const formula = `=STUDYCALC("LONGN", ${guarded("B7:C18")}, ${guarded("A71:B73")})`;
  const contents = [
    ["baseline_exposure", false],
    ["rho_e", 0],
    ["model", "cumulative"],
    ["", { formula }],
  ];
  await p.page.evaluate((patch) => playground.workbook.write(patch), { area, contents, styles: [] });
  await expect
    .poll(() => p.value("B74"))
    .toBe(calculate("LONGN", { ...CLEANERS, baseline_exposure: false, rho_e: 0, model: "cumulative" }));
  await p.select("B71");
  await p.page.keyboard.press("Delete");
  await expect.poll(() => p.value("B74")).toBe("#VALUE!");
});
