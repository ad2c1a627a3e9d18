// What people come to do, as they would do it: by the labels on the page, and with no manual.
import { describe, expect, test } from "vitest";
import { EXAMPLES } from "../../src/wizard/designs/examples";
import { calculate, lookUp } from "../support/calls";
import { asCsv, depressionTrial, screeningWedge } from "../support/studies-data";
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
const footer = (p) => p.pane.locator("footer");
const others = (p) => p.pane.getByLabel("Under other analyses");
const finding = (p) => p.pane.getByRole("status", { name: "Finding" });
const box = (p, label) => p.pane.getByRole("textbox", { name: new RegExp(`^${label}`) });

describe("planning", () => {
  test("1: a two-arm trial, with and without adjusting for baseline", async () => {
    const p = await site.openPane();
    await plan(p, "Randomised trial");
    await reads(footer(p), /rests on 5 placeholders/);
    await state(p, DEPRESSION);
    // On the normal, longpower's MMRM formula gives 175 unadjusted; adjusting takes off ρ² of the variance, for 138. The t adds one.
    await answers(p, /^139 in each arm, 278 in all, 222 completing/);
    await reads(
      others(p),
      /Without adjusting for baseline\s+176 in each arm.*\s+.*z test.*\s+175 in each arm, 350 in all, 280 completing/,
    );
    expect(await p.pane.innerText()).not.toMatch(/placeholder|exposure/i);
    await state(p, { "Adjust for baseline": "No" });
    await answers(p, /^176 in each arm/);
    await reads(footer(p), /1 caution: This trial takes no credit for its baseline/);
  });

  test("2: a parallel cluster trial with unequal clusters, which stays parallel", async () => {
    const p = await site.openPane();
    await plan(p, "Parallel cluster trial", {
      "People in each cluster": "50",
      "Variation in cluster size": "0.6",
      Intracluster: "0.02",
      "Kind of outcome": "Yes or no",
      "Risk under control": "30",
      "Risk under treatment": "22",
    });
    await p.pane.getByText("30% → 22%: 8 percentage points lower").waitFor();
    await answers(p, /^22 clusters in each arm, 44 in all, 2,200 people/);
    // 7.85 × 2 × 0.1924 / 0.08² × (1 + (1.36 × 50 − 1) × 0.02) / 50 is 22.1, and the t adds nearly one.
    await reads(others(p), /usual design effect.*\s+23 clusters in each arm/);
    await state(p, { "What do you want": "What power", "Kind of outcome": "A count" });
    await p.click("Home");
    await p.click(/^Draft: Parallel cluster trial/);
    await state(p, { "What do you want": "How many clusters", "Kind of outcome": "Yes or no" });
    await answers(p, /^22 clusters in each arm/);
  });

  test("3: a stepped wedge with an odds ratio, by formula and by simulation", async () => {
    const p = await site.openPane();
    await plan(p, "Stepped wedge", WARDS);
    await p.pane.getByText("12% → 8.7%", { exact: true }).waitFor();
    await p.pane.getByRole("button", { name: "Sequence 5, period 6: not observed" }).waitFor();
    await p.pane.getByRole("group", { name: "Information in each cell" }).waitFor();
    await answers(p, /^27\.7% power\s+To detect an odds ratio of 0.7 .*20 in all/);
    await unfold(p, "Confirm by simulation");
    await state(p, { "Simulated studies": "400" });
    await p.click("Run the simulation");
    const found = p.pane.getByLabel("Simulation found");
    await reads(found, /For 80% power, this analysis needs\s+1[4-7] clusters in each sequence/);
    expect(Math.abs(parseFloat((await found.innerText()).split("\n")[1]) - 27.7)).toBeLessThan(7);
  });

  test("4: the number of visits for a budget of 100,000", async () => {
    const p = await site.openPane();
    await plan(p, "Cohort whose", {
      "What do you want": "How many visits and people",
      Budget: "100,000",
      "Difference in slope": "0.2",
      Dropout: "0",
    });
    await p.pane.getByRole("img", { name: /^Power for the budget, by number of visits/ }).waitFor();
    // At 200 and 50 a visit, 100,000 pays for 400 people with one later visit, and 125 with twelve.
    await reads(p.pane.getByRole("table"), /^[^]*\n1\s+400\s+100,000[^]*\n12 \(best\)\s+125\s+100,000/);
    await answers(p, /^12 visits after baseline: 125 participants/);
    await p.click(/^2 cautions/);
    await reads(footer(p), /the most visits allowed/);
  });

  test("7: bioequivalence, non-inferiority, three arms, and a margin as a ratio", async () => {
    const p = await site.openPane();
    await plan(p, "Crossover or", { "Kind of crossover": "Bioequivalence", "CV within": "30" });
    // PowerTOST's sampleN.TOST(CV = 0.3): 40 subjects, with power 0.815845.
    await answers(p, /^20 subjects in each sequence, 40 in all\s+81\.6% power to show equivalence/);

    await p.click("Home");
    await plan(p, "Randomised trial", { ...DEPRESSION, "What the study": "No worse" });
    await answers(p, "Choose which is better.");
    await state(p, { "Which is better": "Lower", Margin: "3" });
    await p.pane.getByText("The treatment may be up to 3 higher than control").waitFor();
    // With no true difference, a margin of 3 at 2.5% is the same test as a difference of 3 at two-sided 5%.
    await answers(p, /^139 in each arm.*\s+.*to show non-inferiority, assuming no true difference/);
    await state(p, { "What the study": "A difference", Arms: "3" });
    // Dunnett's 2.212 in place of 1.96 multiplies 137.6 by 1.161.
    await answers(p, /^160 in each of 3 arms, 480 in all/);

    await p.click("Home");
    await plan(p, "Clustered observations", {
      "What the study": "No worse",
      "Risk under control": "20%",
      "Which is better": "Lower",
      Margin: "1.3",
      "Observations in each": "4",
      "Correlation within": "0.1",
    });
    // 7.849 × 4 × 1.3 / (4 × 0.16 × ln(1.3)²) is 926.4 on the normal.
    await answers(p, /^465 clusters in each group, 930 in all/);
  });

  test("8: named scenarios stand side by side, in the pane and in the sheet", async () => {
    const p = await site.open();
    await p.newSheet("Plan");
    await plan(p, "Randomised trial", DEPRESSION);
    await unfold(p, "Scenarios");
    await p.click("Add a scenario");
    await state(p, { Name$: "=Unadjusted", Change$: "Adjust for baseline", To$: "No" });
    await reads(
      p.pane.getByRole("table", { name: "Side by side" }),
      /As planned\s+=Unadjusted[^]*control group\s+139\s+176/,
    );
    await p.click("Insert scenarios");
    const side = async () => (await p.values("A1:C250")).findLast(([label]) => label === "People in all");
    await expect.poll(side).toEqual(["People in all", 278, 352]);
    expect(await p.formula(`C${await rowWith(p, "Scenario")}`)).toBe("");
    await p.type(await valueCell(p, "sd"), "4");
    await expect.poll(async () => (await side())[2]).toBeLessThan(100);
  });
});

describe("from data", () => {
  async function opened(name, rows) {
    const p = await site.open();
    await p.openFile(name, asCsv(rows));
    await expect.poll(() => p.value("A1")).toBe(rows[0][0]);
    await p.click(/^Start from data/);
    await p.click("Use selected table");
    const column = (name) => rows.map((row) => [row[rows[0].indexOf(name)]]);
    return [p, column];
  }

  test("5: a trial with dropout is analysed, and plans the next", async () => {
    const [p, column] = await opened("blues.csv", depressionTrial());
    const fit = {
      outcome: column("bdi"),
      subject: column("patient"),
      time: column("month"),
      treatment: column("arm"),
      control: "TAU",
      baseline_exposure: false,
    };
    const effect = lookUp(calculate("LONGFIT", { ...fit, show: "estimates" }), "effect", "estimate");
    await reads(
      finding(p),
      new RegExp(`^At month 8, bdi was ${(-effect).toPrecision(3)} lower with BtheB than with TAU`),
    );
    await p.pane.getByRole("img", { name: /^Means/ }).waitFor();
    await p.click("Insert the analysis");
    await expect.poll(() => p.beside("effect")).toBeCloseTo(effect, 8);

    await p.click("Use in a design");
    await answers(p, "Difference to detect is needed.");
    expect([await box(p, "Visit times.*pilot").inputValue(), await box(p, "Dropout.*pilot").inputValue()]).toEqual([
      "0; 2; 3; 5; 8",
      "48%",
    ]);
    await state(p, { "Difference to detect": "5" });
    const fitted = Object.fromEntries(calculate("LONGFIT", { ...fit, show: "inputs" }));
    const n = calculate("LONGN", {
      ...fitted,
      effect: 5,
      power: 0.8,
      model: "final",
      baseline_exposure: false,
      times: [0, 2, 3, 5, 8],
      dropout: 0.48,
      pe: 0.5,
      rho_e: 1,
      df: "t",
      round: "groups",
    });
    await answers(p, new RegExp(`^${n / 2} in each arm`));
    expect(await footer(p).innerText()).not.toMatch(/placeholder/);
    await p.click(/^Allowing for the pilot’s uncertainty: \d+ in each arm/);
    await reads(footer(p), /pilot of 50 people as exact/);
  });

  test("6: a stepped wedge of counts has one model, and its outcome stays yes or no", async () => {
    const [p, column] = await opened("practices.csv", screeningWedge());
    const fit = {
      outcome: column("screened_num"),
      trials: column("screened_denom"),
      cluster: column("site_id"),
      period: column("period"),
      treatment: column("treated"),
      working: "nested",
    };
    const points = (100 * lookUp(calculate("SWFIT", fit), "CR3", "estimate")).toPrecision(3);
    await reads(finding(p), new RegExp(`^The share with screened_num was ${Number(points)} percentage points higher`));
    expect(await p.pane.getByText(/CR1S/).count()).toBe(0);
    await unfold(p, "The seven variances");
    await p.pane.getByText("Robust, as in Stata (CR1S)").waitFor();

    await p.click("Use in a design");
    await answers(p, "Risk under treatment is needed.");
    const [planning, observed] = ["inputs", "observed"].map((show) =>
      Object.fromEntries(calculate("SWFIT", { ...fit, show })),
    );
    expect(parseFloat(await box(p, "Risk under control.*pilot").inputValue())).toBeCloseTo(100 * observed.p0, 1);
    expect(Number(await box(p, "Cluster autocorrelation.*pilot").inputValue())).toBeCloseTo(planning.cac, 3);
    expect([await box(p, "Sequences").inputValue(), await box(p, "Extra periods at the end").inputValue()]).toEqual([
      "4",
      "1",
    ]);
    await state(p, { "Risk under treatment": "55%" });
    await answers(p, /clusters in each sequence/);
  });

  test("a wide table is asked about its code and its last visit", async () => {
    const long = depressionTrial().slice(1);
    const people = long.filter(([, , month]) => month === 0);
    const wide = people.map(([id, arm]) => [
      id,
      arm,
      ...long.filter(([own]) => own === id).map(([, , , score]) => (score === "NA" ? -99 : score)),
    ]);
    const [p] = await opened("wide.csv", [["id", "<b>arm", "bdi_0", "bdi_2", "bdi_3", "bdi_5", "final"], ...wide]);
    await p.pane.getByText(/“bdi_2” is -99 in \d+ rows/).waitFor();
    await p.click("Yes, it means missing");
    await reads(finding(p), /^At the last visit, bdi was/);
    await p.pane.getByRole("group", { name: "Outcome" }).getByRole("checkbox", { name: "final" }).check();
    await p.pane.getByText(/“final” has no natural order/).waitFor();
    await state(p, { final: "8" });
    const column = (c) => long.map((row) => [row[c]]);
    const fit = calculate("LONGFIT", {
      outcome: column(3),
      subject: column(0),
      time: column(2),
      treatment: column(1),
      control: "TAU",
      baseline_exposure: false,
      show: "estimates",
    });
    await reads(finding(p), new RegExp(`was ${(-lookUp(fit, "effect", "estimate")).toPrecision(3)} lower`));
    await p.click("Insert the analysis");
    await expect.poll(() => p.beside("effect")).toBeCloseTo(lookUp(fit, "effect", "estimate"), 6);
  });
});

test("9: an insert is undone, a block gains a row, and the draft outlives a reload", async () => {
  const p = await site.open();
  await p.newSheet("Plan");
  await p.type("B7", "my note");
  await p.select("A1");
  await plan(p, "Randomised trial", DEPRESSION);
  await p.click("Insert into sheet");
  await p.click("Overwrite them");
  await expect.poll(() => p.value("A3")).toBe("139 in each arm, 278 in all, 222 completing");
  await p.select("H1");
  await p.page.keyboard.press("ControlOrMeta+Z");
  await expect.poll(async () => [await p.value("B7"), await p.value("A3")]).toEqual(["my note", ""]);

  await p.select("A1");
  await p.click("Insert into sheet");
  await p.click("Use a new sheet");
  await expect.poll(() => valueOf(p, "Participants")).toBe(278);
  await unfold(p, "Analysis");
  await state(p, { Rounding: "Not at all", "Name of the outcome": "the depression score" });
  await p.click("Update the block");
  await expect.poll(() => valueOf(p, "outcome_name")).toBe("the depression score");
  await expect.poll(async () => Number.isInteger(await valueOf(p, "Participants"))).toBe(false);

  await state(p, { "SD of": "9" });
  await answers(p, /^17\d in each arm/);
  const answer = await p.answer();
  await p.saved();
  await p.load();
  await answers(p, answer);
  await p.click("Update the block");
  await expect.poll(async () => (await p.values("Design!A3"))[0][0]).toBe(answer.split("\n")[0]);
});

test("10: each example's first table has an answer in every cell, the design's own among them", async () => {
  const p = await site.open();
  for (const [i, { title, table }] of EXAMPLES.entries()) {
    await p.newSheet(`Example ${i}`);
    await openExample(p, title);
    if (!table) await unfold(p, "Sensitivity table");
    await p.pane.getByText("Show the numbers").waitFor();
    await p.click("Insert table");
    const body = async () => {
      const rows = await p.values("A1:H120");
      const top = rows.findIndex(([corner]) => / \\ /.test(corner));
      return top < 0
        ? []
        : rows
            .slice(
              top + 1,
              rows.findIndex(([note], row) => row > top && /^Edit the/.test(note)),
            )
            .flatMap((row) => row.slice(1).filter((cell) => cell !== ""));
    };
    await expect.poll(async () => (await body()).length, { message: title }).toBeGreaterThan(8);
    const cells = await body();
    expect(
      cells.filter((cell) => typeof cell !== "number"),
      title,
    ).toEqual([]);
    expect(new Set(cells.map((cell) => cell.toPrecision(2))).size, title).toBeGreaterThan(3);
    if (!table)
      await expect
        .poll(async () => cells.includes(await p.value(`C${(await rowWith(p, "Answer")) + 1}`)), { message: title })
        .toBe(true);
    await p.click("Home");
  }
});
