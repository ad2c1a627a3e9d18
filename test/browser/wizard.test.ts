import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { withBrowser } from "../support/with-browser";
import {
  DEPRESSION,
  WARDS,
  answers,
  openExample,
  plan,
  reads,
  rowWith,
  state,
  unfold,
  valueCell,
  valueOf,
} from "../support/wizard";

const site = withBrowser();

async function downloaded(p, button) {
  const [file] = await Promise.all([p.page.waitForEvent("download"), p.click(button)]);
  return readFileSync(await file.path());
}

test("the cleaners study goes from an empty sheet to a block, a table and a paragraph, all live", async () => {
  const p = await site.open();
  await p.newSheet("Plan");
  await plan(p, "Cohort whose", {
    "Power wanted": "90%",
    "Time is counted in": "days",
    "Time between": "1",
    "Visits after": "14",
    Dropout: "0",
    "Difference in slope": "5",
    "How the correlation": "It fades slowly",
    "Correlation between": "0.88",
    "How fast": "0.12",
    "Share exposed": "35%; 45%",
    Stability: "0.85",
  });
  await answers(p, /“Stability of exposure” is 0.85/);
  await p.pane.getByText("the stability can be from -0.071 to 0.807").waitFor();
  await state(p, { Stability: "0.13" });
  await unfold(p, "Analysis");
  await state(p, { "Test statistic": "Normal" });
  await unfold(p, "Paragraph");
  await p.click("Insert text");
  const paragraph = async () => p.value(`A${(await rowWith(p, "Text for the protocol")) + 1}`);
  await expect.poll(paragraph).toMatch(/^\[Placeholders, still to be replaced: an outcome standard deviation of 10\./);
  await p.type(await valueCell(p, "sd"), "67.6");
  await expect.poll(paragraph).toMatch(/^A cohort study.*With 28 participants/);
  await answers(p, /^28 participants/);
  await p.click("Copy text");
  await expect.poll(() => p.page.evaluate(() => navigator.clipboard.readText())).toMatch(/With 28 participants/);

  await unfold(p, "Sensitivity table");
  await state(p, { "Values for the rows": "0.8; 0.88", "Values for the columns": "2.5; 5" });
  expect((await downloaded(p, "Save as image")).toString("latin1", 1, 4)).toBe("PNG");
  await p.click("Insert table");
  const lastRow = async () => (await p.values("A1:C250")).findLast(([first]) => first === 0.88);
  await expect.poll(lastRow).toEqual([0.88, 109, 28]);
  await p.type(await valueCell(p, "power"), "80%");
  await expect.poll(async () => [await lastRow(), await p.value("A3")]).toEqual([[0.88, 82, 21], "21 participants"]);
});

test("limits, assurance and a simulated size go into the sheet as the pane shows them", async () => {
  const p = await site.open();
  await p.newSheet("Plan");
  await plan(p, "Crossover or", { "SD within": "5", "Difference to detect": "4", "Power wanted": "90%" });
  await unfold(p, "How wrong");
  const [, limit] = /SD within a subject\s+5\s+up to ([\d.]+)/.exec(
    await p.pane.getByRole("table", { name: /^Power stays above 80%/ }).innerText(),
  );
  await p.click("Insert these limits");
  await expect.poll(() => valueOf(p, "SD within a subject: at most")).toBeCloseTo(Number(limit), 2);

  await unfold(p, "Assurance");
  await state(p, { Low$: "2", High: "6" });
  await reads(p.pane.getByLabel("Assurance found"), /as planned\s+8\d(\.\d)?%/);
  const assurance = parseFloat((await p.pane.getByLabel("Assurance found").innerText()).split("\n")[1]);
  await p.click("Insert assurance");
  await expect.poll(() => valueOf(p, "Assurance of the study as planned")).toBeCloseTo(assurance / 100, 3);

  await unfold(p, "Confirm by simulation");
  await state(p, { "Simulated studies": "500" });
  await p.click("Run the simulation");
  await reads(p.pane.getByLabel("Simulation found"), /\d+ in all/);
  const [, needed] = /(\d+) in all/.exec(await p.pane.getByLabel("Simulation found").innerText());
  await p.click("Insert the simulation");
  await expect.poll(() => valueOf(p, "Subjects in all, to reach it")).toBe(Number(needed));
});

test("a layout is drawn by clicking, and a long simulation can be cancelled", async () => {
  const p = await site.openPane();
  await plan(p, "Stepped wedge", {
    "Extra periods at the end": "1",
    "SD of": "1.024695",
    "Difference to": "0.35",
    Intracluster: "0.047619",
    "Cluster autocorrelation": "0.8",
  });
  for (const sequence of [1, 2, 3, 4]) await p.click(`Sequence ${sequence}, period ${sequence + 1}: treatment`);
  // SteppedPower gives 0.68483.
  await reads(p.pane.getByLabel("Under other analyses"), /z test.*\s+68\.5% power/);
  await unfold(p, "Confirm by simulation");
  await state(p, { "Model to fit": "Decay, with", "Simulated studies": "100,000" });
  await p.click("Run the simulation");
  await p.click("Cancel SWSIM");
  await p.pane.getByText(/was cancelled/).waitFor();
  await state(p, { "Model to fit": "Cluster effect (exch", "Simulated studies": "200" });
  await p.click("Run the simulation");
  await p.pane.getByText("Other variances").click();
  await p.pane.getByRole("img", { name: /^Coverage/ }).waitFor();
});

test("a selected block opens, another's draft is kept, and a matrix is taken from the selection", async () => {
  const p = await site.open();
  await plan(p, "Crossover or", {
    "What do you want": "What power",
    "Subjects in all": "30",
    "Order of": "One order",
    Occasions: "3",
    "Variation is given": "The total SD",
    "SD of": "1",
  });
  await p.select("C8");
  await p.click("Open it in the wizard");
  await answers(p, /^28 participants/);
  await p.click("Home");
  await p.click(/^Draft: Crossover/);
  await p.newSheet("Plan");
  await p.paste("H1", "1\t0.8\t0.2\n0.8\t1\t0.2\n0.2\t0.2\t1");
  await expect.poll(() => p.value("J3")).toBe(1);
  await p.select("H1:J3");
  await p.click("Use selection for Correlation");
  await state(p, { "Occasions on": "1", "Difference to": "0.4" });
  // √(0.6 × 1.5 / 30) and √(0.6 / 30)
  await reads(p.pane.locator("footer"), /standard error of 0\.173 where the real one is 0\.141/);
  await p.select("A1");
  await p.click("Insert into sheet");
  await expect.poll(() => valueOf(p, "Its standard error")).toBe(0.1732);
});

test("a link gives a colleague the same answer and scenarios, reaches no server, and replaces nothing", async () => {
  const p = await site.openPane();
  await plan(p, "Stepped wedge", { ...WARDS, "Name of the outcome": "=<img src=x>" });
  await unfold(p, "Scenarios");
  await p.click("Add a scenario");
  await state(p, { Name$: "Hopeful", To$: "0.6" });
  await unfold(p, "Report and link");
  await p.click("Copy link");
  await p.pane.getByText("Copied.").waitFor();
  const [answer, link] = [await p.answer(), await p.page.evaluate(() => navigator.clipboard.readText())];

  const requests = [];
  const colleague = await site.openPane({}, (context) =>
    context.on("request", (request) => requests.push(request.url().split("#")[0])),
  );
  await plan(colleague, "Randomised trial", DEPRESSION);
  await colleague.saved();
  await colleague.load(new URL(link).hash);
  await answers(colleague, answer);
  await reads(colleague.pane.getByRole("table", { name: "Side by side" }), /Hopeful[^]*27\.7%\s+47\.1%/);
  expect([colleague.page.url(), requests.filter((url) => url.includes("design="))]).toEqual([
    `${site.server.url}/`,
    [],
  ]);
  await colleague.click("Home");
  await colleague.pane.getByRole("button", { name: /^Draft: Randomised trial.*139 in each arm/ }).waitFor();
  await colleague.click("Open a link");
  await state(colleague, { "A link that": link.slice(0, -40) });
  await colleague.click("Open it");
  await colleague.pane.getByText(/damaged or incomplete/).waitFor();
});

test("the Word report has every part, and two pictures", async () => {
  const p = await site.openPane();
  await openExample(p, "A stepped wedge");
  await unfold(p, "Report and link");
  const parts = unzipSync(await downloaded(p, "Save a Word report"));
  const text = strFromU8(parts["word/document.xml"]).replace(/<[^>]+>/g, "");
  expect(text).toMatch(/stepped-wedge.*Assumptions.*Design.*Power curve.*Sensitivity.*Cautions.*=STUDYCALC/s);
  expect(Object.keys(parts).filter((name) => name.endsWith(".png"))).toHaveLength(2);
});

test("drafts that cannot be read are left as they are", async () => {
  const p = await site.open();
  const stored = '{"format":"sigmatilde-drafts","version":2}';
  await p.page.evaluate((text) => playground.drafts.write(text), stored);
  await p.load();
  await p.pane.getByText(/come from a newer sigmatilde/).waitFor();
  await plan(p, "Randomised trial", { "SD of": "8" });
  await p.saved();
  expect(await p.page.evaluate(() => playground.drafts.read())).toBe(stored);
});
