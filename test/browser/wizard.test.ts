import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { calculate, expectClose, fixtureRange, lookUp } from "../support/calls";
import { withBrowser } from "../support/with-browser";

const site = withBrowser();
const answers = (p, text) => expect.poll(() => p.answer()).toMatch(text);

async function fillAll(p, values) {
  for (const [label, text] of Object.entries(values)) await p.fill(new RegExp(`^${label}`), text);
}

test("the cleaners study goes from an empty sheet to a block, a table and a paragraph, all live", async () => {
  const p = await site.open();
  await p.newSheet("Plan");
  await p.click(/^Longitudinal study/);
  await p.click("Next");
  await fillAll(p, { "Effect to detect": "5", Power: "90" });
  await p.pane
    .getByRole("alert")
    .getByText(/For 90%, write 0.9/)
    .waitFor();
  await fillAll(p, { Power: "90%" });
  await p.click("Next");
  await fillAll(p, { "Visits after baseline": "14", Dropout: "" });
  await p.click("Next");
  await p.choose(/^How the correlation changes/, "DEX");
  await fillAll(p, { Variance: "4570", Correlation: "0.88", Damping: "0.12" });
  await p.click("Next");
  await fillAll(p, { "Share exposed": "0.35; 0.45", Stability: "0.85" });
  await p.pane
    .getByRole("alert")
    .getByText(/rho_e is 0.85/)
    .waitFor();
  await p.pane.getByText("rho_e can be from -0.071 to 0.807").waitFor();
  await fillAll(p, { Stability: "0.13" });
  await answers(p, "28 participants");

  await p.click("Next");
  await p.click("Insert into sheet");
  await expect.poll(() => p.beside("Participants")).toBe(28);
  await p.tab("Sensitivity");
  await p.fill("Values for the rows", "0.8; 0.88");
  await p.fill("Values for the columns", "10; 14");
  const [image] = await Promise.all([p.page.waitForEvent("download"), p.click("Save as image")]);
  expect(
    readFileSync(await image.path())
      .subarray(1, 4)
      .toString(),
  ).toBe("PNG");
  await p.click("Insert table");
  await expect.poll(() => p.values("A26:C26")).toEqual([[0.88, expect.any(Number), 28]]);
  await p.tab("Text");
  await p.click("Copy");
  await expect.poll(() => p.page.evaluate(() => navigator.clipboard.readText())).toMatch(/With 28 participants/);
  await p.click("Insert text");
  await expect.poll(() => p.value("A30")).toMatch(/With 28 participants/);

  await p.type("B5", "2.5");
  await expect
    .poll(async () => [
      await p.beside("Participants"),
      await p.value("C26"),
      /With \d+/.exec(await p.value("A30"))?.[0],
    ])
    .toEqual([109, 109, "With 109"]);
  await answers(p, "109 participants");
  await p.type("B21", "0.88");
  await expect.poll(() => p.value("C25")).toBe(109);
});

test("a selected block loads and can be updated, and neither cells nor a draft are lost unasked", async () => {
  const p = await site.open();
  await p.select("B5");
  await answers(p, "28 participants");
  await p.click("Step 2");
  await p.fill(/^Effect to detect/, "2.5");
  await p.select("B6");
  await p.pane.getByText("The selected cells hold a design.").waitFor();
  await answers(p, "109 participants");

  await p.click("Step 6");
  await p.click("Insert into sheet");
  await p.click(/^Cancel$/);
  expect(await p.values("B5:C6")).toEqual([
    [5, expect.stringMatching(/^Effect/)],
    [0.9, "Power"],
  ]);
  await p.click("Update the block");
  await expect.poll(() => p.beside("Participants")).toBe(109);
  await p.click("Insert into sheet");
  await p.click("Use a new sheet");
  await expect.poll(async () => (await p.area("A1")).sheet).toBe("Design");
});

test("the arsenic study needs 92 clusters", async () => {
  const p = await site.open();
  await p.newSheet("Plan");
  await p.click(/^Clustered outcomes/);
  await p.click("Next");
  await fillAll(p, { "Risk among": "0.062", "Odds ratio": "1.5", Power: "0.9" });
  await p.click("Next");
  await p.choose("Who is exposed", "normal");
  await fillAll(p, { "SD of": "2", "Mean of": "0.653" });
  await p.click("Next");
  await fillAll(p, { "Cluster size": "4", Correlation: "0.2" });
  await answers(p, "92 clusters");
  await expect
    .poll(() => p.pane.getByRole("table", { name: "Side by side" }).innerText())
    .toMatch(/Li and McKeague\s+92\s+Liu and Liang\s+\d+\s+Shih\s+\d+/);
  await p.click("Next");
  await p.tab("Sensitivity");
  await p.choose("Vary down", "odds_ratio");
  await p.click("Insert table");
  await expect
    .poll(async () => [await p.beside("Clusters"), await p.formula("B10"), await p.value("D31")])
    .toEqual([92, '=IF($B$5="","",LN($B$5))', 92]);
});

test("a stepped wedge is edited to have transition periods, inserted and simulated", async () => {
  const p = await site.open();
  await p.newSheet("Plan");
  await p.click(/^Stepped-wedge/);
  await p.click("Next");
  await p.fill("Extra periods after", "1");
  for (const sequence of [1, 2, 3, 4]) await p.click(`Sequence ${sequence}, period ${sequence + 1}: treatment`);
  await p.pane.getByRole("group", { name: "Information in each cell" }).waitFor();
  await p.click("Next");
  await fillAll(p, { Variance: "1.05", Effect: "0.35" });
  await p.choose(/^Reference/, "normal");
  await p.click("Next");
  await fillAll(p, { Intracluster: "0.047619" });
  // SteppedPower gives 0.68483.
  await answers(p, "68.5% power");
  await p.pane.getByText(/12 clusters are too few.*CR3/).waitFor();
  await p.click("Next");
  await p.click("Insert into sheet");
  await expect.poll(() => p.beside("Power")).toBeCloseTo(0.68483, 4);
  expect(await p.values("A13:F13")).toEqual([[0, ".", 1, 1, 1, 1]]);

  await p.tab("Simulate");
  await p.fill(/^Runs/, "100000");
  await p.click("Check by simulation");
  await p.click("Cancel SWSIM");
  await p.pane.getByText(/was cancelled/).waitFor();
  await p.fill(/^Runs/, "500");
  await p.click("Check by simulation");
  await p.pane.getByRole("img", { name: /^Coverage/ }).waitFor();
  await p.click("Insert formula");
  await expect.poll(() => p.beside("CR3")).toBeGreaterThan(0.93);
});

test("pasted pilot data lead to a sample size", async () => {
  const rows = fixtureRange("data/generated-visits.csv", "id", "month", "gaussian");
  const p = await site.open();
  await p.newSheet("Pilot");
  await p.paste("A1", rows.map((row) => row.join("\t")).join("\n"));
  await expect.poll(() => p.value(`C${rows.length}`)).toBe(rows.at(-1)[2]);
  await p.click(/^Estimate from pilot data/);
  await p.select("B3");
  await p.click("Use selected table");
  await p.pane.getByText(`60 subjects, which are the top level. ${rows.length - 1} rows used`).waitFor();
  await p.click("Use in a design");
  await p.fill(/^Effect to detect/, "0.2");

  const [subject, time, outcome] = [0, 1, 2].map((c) => rows.map((row) => [row[c]]));
  const [fitted, { dropout }] = ["inputs", "observed"].map((show) =>
    Object.fromEntries(calculate("LONGFIT", { outcome, subject, time, show })),
  );
  await answers(
    p,
    `${calculate("LONGN", { ...fitted, effect: 0.2, power: 0.8, model: "cumulative-within", times: [0, 1, 3, 6, 12], dropout, pe: 0.3, rho_e: 0.5 })} participants`,
  );
});

test("a trial is analysed with corrected columns, and its formulas keep blanks as missing", async () => {
  const rows = fixtureRange("data/generated-trial.csv", "age", "site", "period", "treated", "y", "beds", "noise");
  rows[0][0] = "<img src=x>";
  rows[5][4] = "";
  const p = await site.open();
  await p.openFile("trial.csv", Buffer.from(rows.map((row) => row.join()).join("\n")));
  await expect.poll(() => p.value("B1")).toBe("site");
  await p.click(/^Analyse a trial/);
  await p.click("Use selected table");
  await p.choose(/^Model to fit/, "nested");
  for (const name of ["<img src=x>", "beds"]) await p.pane.getByRole("checkbox", { name }).check();
  await p.pane.getByText(/14 clusters.* 1 dropped/).waitFor();
  await p.pane.getByRole("img", { name: /^Treatment effect/ }).waitFor();
  await p.click("Insert formulas");

  const column = (...picked) => rows.map((row) => picked.map((c) => row[c]));
  const expected = calculate("SWFIT", {
    outcome: column(4),
    cluster: column(1),
    period: column(2),
    treatment: column(3),
    covariates: column(0, 5),
    working: "nested",
  });
  await expect.poll(() => p.beside("rows_dropped")).toBe(1);
  await expect.poll(() => p.beside("CR3")).toBeTypeOf("number");
  expectClose(await p.beside("CR3"), lookUp(expected, "CR3", "estimate"));
});

test("a matrix is taken from the selection, and a general covariance shows both standard errors", async () => {
  const p = await site.open();
  await p.newSheet("Plan");
  await p.paste("F1", "1\t0.8\t0.2\n0.8\t1\t0.2\n0.2\t0.2\t1");
  await expect.poll(() => p.value("H3")).toBe(1);
  await p.click(/^Crossover study/);
  await p.pane.getByRole("radio", { name: "What power will I have?" }).check();
  await p.click("Step 3");
  await p.fill(/^Occasions p/, "3");
  await p.select("F1:H3");
  await p.click("Use selection for rho");
  // √(0.6 × 1.5 / 30) and √(0.6 / 30)
  await expect
    .poll(() => p.pane.getByRole("table", { name: "Side by side" }).innerText())
    .toMatch(/0\.1732\s+Actual standard error\s+0\.1414/);
  await p.select("A1");
  await p.click("Next");
  await p.click("Insert into sheet");
  await expect.poll(() => p.beside("Actual standard error")).toBeCloseTo(0.1414, 4);
});
