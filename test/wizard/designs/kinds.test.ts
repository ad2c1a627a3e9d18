import { describe, expect, test } from "vitest";
import { cautionsIn, sentencesRequest } from "../../../src/wizard/designs/answer";
import { withRange } from "../../../src/wizard/designs/design";
import { itemsOf, unusedInputs } from "../../../src/wizard/designs/form";
import { asGiven, designFromInputs } from "../../../src/wizard/designs/from-inputs";
import { KINDS, newDesign } from "../../../src/wizard/designs/kinds";
import { cycled, gridOf } from "../../../src/wizard/designs/layouts";
import { fieldFor, problemsOf } from "../../../src/wizard/designs/messages";
import { about } from "../../../src/wizard/designs/requests";
import { echoOf, isComplete, readingOf, resolve, sameDesign } from "../../../src/wizard/designs/resolve";
import { calculate } from "../../support/calls";
import { DEPRESSION, WARDS, ask, edited, everyPath, stated } from "../../support/designs";

const inputsOf = (design) => resolve(design).inputs;
const echo = (design, key) =>
  echoOf(
    itemsOf(design).find((item) => item.key === key),
    readingOf(design),
  );

describe.each(Object.keys(KINDS))("every path of the kind %s", (kind) => {
  const paths = everyPath().filter((design) => design.kind === kind && isComplete(design));

  test("gives a whole answer, or points to a field on the page", async () => {
    const refused = [];
    for (const design of paths) {
      const outcome = await ask(sentencesRequest(design));
      if (Array.isArray(outcome)) expect(outcome.join()).not.toMatch(/NaN|undefined|Infinity/);
      else if (outcome.error !== "#N/A") refused.push([outcome.message, fieldFor(outcome.remark.input, design)?.key]);
    }
    expect(refused.filter(([, key]) => !key)).toEqual([]);
    expect(refused.length).toBeLessThan(paths.length / 6);
  });

  test("comes back from its inputs alone, in the same fields", () => {
    for (const design of paths.filter((_, i) => i % 3 === 0)) {
      const back = designFromInputs(design.question, asGiven(inputsOf(design)), kind);
      expect([back.others, sameDesign(back, design)], JSON.stringify(inputsOf(design))).toEqual([[], true]);
    }
  });
});

describe("a kind", () => {
  test("settles what it implies, as a statistician would", () => {
    const trial = newDesign("trial");
    expect(inputsOf(trial)).toMatchObject({ rho_e: 1, pe: 0.5, baseline_exposure: false, df: "t", round: "groups" });
    expect(
      resolve(trial)
        .fields.map(({ label }) => label)
        .join(),
    ).not.toMatch(/expos/i);
    expect(inputsOf(newDesign("parallel"))).toMatchObject({ design: "{0;1}", df: "t" });
    expect(inputsOf(stated("crossover", { "@purpose": "bioequivalence" }))).toMatchObject({
      hypothesis: "equivalence",
      sides: 1,
      alpha: 0.05,
      ratio: 0.95,
    });
  });

  test("names no covariance or variance by its initials alone", () => {
    const words = everyPath().flatMap((design) =>
      itemsOf(design).flatMap((item) =>
        item.is === "fixed" ? [] : [item.label, item.help, ...(item.options ?? []).map(({ label }) => label)],
      ),
    );
    expect(
      [...new Set(words)].filter((text) => /(?<!\()\b(CS|DEX|RS|CR3|UN|[A-Z]+FIT|sigma2|rho_e)\b/.test(text ?? "")),
    ).toEqual([]);
  });

  test("says whether two fixed groups are a trial", async () => {
    const cohort = stated("cohort", { pe: "50%", rho_e: "1" });
    expect(await ask(about("STUDYTEXT", cohort))).toMatch(/A cohort study of two groups/);
    expect(await ask(about("STUDYTEXT", edited(DEPRESSION, { allocation: "37%", "@baseline": "unadjusted" })))).toMatch(
      /parallel-group trial/,
    );
  });

  test("offers every other input of its function, and passes it on", () => {
    expect(unusedInputs(DEPRESSION).map(({ name }) => name)).toEqual(
      expect.arrayContaining(["sigma2_exposed", "priors"]),
    );
    const own = edited({ ...DEPRESSION, others: ["sigma2_exposed"] }, { "other:sigma2_exposed": "81" });
    expect(inputsOf(own).sigma2_exposed).toBe(81);
  });
});

describe("what is typed", () => {
  test.each([
    ["dropout", "20", 0.2],
    ["dropout", "20%", 0.2],
    ["dropout", "0,2", 0.2],
    ["dropout", "1", 0.01],
    ["dropout", "0.5%", 0.005],
    ["times", "0 3 6 12", "0; 3; 6; 12"],
    ["times", "0,3,6", "0; 3; 6"],
    ["times", "0, 3 and 6", "0, 3, 6"],
  ])("as %s, %s means %s", (key, text, value) =>
    expect(inputsOf(edited(DEPRESSION, { [key]: text }))[key]).toBe(value),
  );

  test.each(["100,000", "100 000", "$100,000", "100,000.00", "100k", "€ 100'000", "0.1M"])(
    "a budget of %s is a hundred thousand",
    (budget) => expect(inputsOf(stated("cohort", { question: "LONGOPT", budget })).budget).toBe(100_000),
  );

  test("a budget of 100.000 is asked about", () => {
    expect(resolve(stated("cohort", { question: "LONGOPT", budget: "100.000" })).errors.budget).toMatch(
      /could be 100000 or about 100/,
    );
  });

  test("is echoed in other terms", () => {
    // The odds 12/88 times 0.7 are a risk of 8.4/96.4.
    expect(echo(WARDS, "odds_ratio")).toBe("12% → 8.7%");
    expect(echo(DEPRESSION, "effect")).toBe("0.38 standard deviations");
    expect(echo(edited(DEPRESSION, { times: "3, 6, 12" }), "times")).toMatch(/Baseline at month 3.*earlier baseline/);
    expect(echo(edited(WARDS, { p0: "" }), "odds_ratio")).toBeUndefined();
  });

  test("and is wrong is refused under the field's own label", async () => {
    expect(resolve(edited(DEPRESSION, { sd: "-8" })).errors).toEqual({
      sd: "SD of the outcome is -8; it must be a number above 0.",
    });
    const cohort = stated("cohort", { pe: "20%; 60%", rho_e: "0.95" });
    const { first } = problemsOf(cohort, (await ask({ name: "LONGN", inputs: inputsOf(cohort) })).remark);
    expect(first).toMatchObject({ key: "rho_e", text: expect.stringMatching(/^“Stability of exposure” is 0.95/) });
  });
});

describe("a margin", () => {
  const asking = edited(DEPRESSION, { "@aim": "non-inferiority" });

  test("waits for its direction, and takes its sign from it", () => {
    expect(Object.keys(resolve(asking).errors)).toEqual(["@better", "margin"]);
    const signs = ["lower", "higher"].map(
      (better) => inputsOf(edited(asking, { "@better": better, margin: "2" })).margin,
    );
    expect(signs).toEqual([2, -2]);
  });

  test("does not take the difference to detect as the true one", () => {
    const own = edited(asking, { "@better": "lower", margin: "2" });
    expect(inputsOf(own).effect).toBe(0);
    expect(sameDesign(edited(own, { "@aim": "superiority" }), DEPRESSION)).toBe(true);
  });

  test("in percentage points is never taken as a share", () => {
    const risks = stated("parallel", { "@outcome": "binary", "@aim": "non-inferiority", "@better": "higher" });
    expect(["5", "5%", "0.5"].map((text) => inputsOf(edited(risks, { margin_risk: text })).margin)).toEqual([
      -0.05, -0.05, -0.005,
    ]);
    const limits = edited(risks, {
      "@aim": "equivalence",
      margin_risk_either_way: "-5; 10",
      expected_p_treated: "35%",
    });
    const back = designFromInputs(limits.question, asGiven(inputsOf(limits)));
    expect([inputsOf(limits).margin, back.values.margin_risk_either_way]).toEqual(["-0.05; 0.1", "-5%; 10%"]);
  });

  test("as a ratio is passed as one, and refused on the better side", () => {
    const gee = stated("clustered", { "@aim": "non-inferiority", "@better": "lower", margin_odds_ratio: "1.3" });
    expect(inputsOf(gee)).toMatchObject({ margin_ratio: 1.3, odds_ratio: 1 });
    expect(resolve(edited(gee, { "@better": "higher" })).errors.margin_odds_ratio).toMatch(
      /below 1. Did you mean 0.769/,
    );
  });
});

describe("a placeholder", () => {
  test("opens the paragraph until it is typed over, in the wizard or in the sheet", async () => {
    const design = stated("trial", { times: "0, 6", dropout: "0", effect: "3", rho: "0.5" });
    expect(await ask(about("STUDYTEXT", design))).toMatch(
      /^\[Placeholders, still to be replaced: an outcome standard deviation of 10\.\] A two-arm/,
    );
    expect(await ask(about("STUDYTEXT", edited(design, { sd: "10" })))).toMatch(/^A two-arm/);
    expect(await ask(about("STUDYTEXT", design, { sd: 8 }))).toMatch(/^A two-arm/);
  });

  test("draws no caution, though the same value does once it is entered", async () => {
    const cautions = async (design) => cautionsIn(await ask(about("STUDYCHECK", design)), design).lines.join();
    expect(await cautions(newDesign("parallel"))).toBe("");
    expect(await cautions(stated("parallel", { size: "40" }))).not.toMatch(/ICC/);
    expect(await cautions(stated("parallel", { icc: "0.05" }))).toMatch(/If “Intracluster correlation \(ICC\)” is 0.1/);
  });
});

describe("a layout", () => {
  test("drawn by hand stays as drawn through other changes, and comes back as drawn", () => {
    const drawn = withRange(WARDS, "design", { cells: cycled(gridOf(inputsOf(WARDS).design), 0, 0) });
    const later = edited(drawn, { question: "SWCLUSTERS", "@outcome": "continuous" });
    expect(inputsOf(later).design[0]).toEqual([1, ".", 1, 1, 1, 1, 1]);
    expect(designFromInputs("SWPOWER", asGiven(inputsOf(drawn)), "wedge").ranges.design.cells).toEqual(
      inputsOf(drawn).design,
    );
  });

  test.each([
    [{ design: 4 }, "wedge", { sequences: "4" }],
    [
      { design: { cells: calculate("SWDESIGN", { sequences: 3, transition: 2, extra_before: 1, extra_after: 2 }) } },
      "wedge",
      { sequences: "3", transition: "2", extra_before: "1", extra_after: "2" },
    ],
    [{ design: { cells: [[0], [1]] } }, "parallel", {}],
    [{ design: "{0,1;1,0}" }, "layout", { "@layout": "crossover" }],
  ])("that a block holds is recognised: %j", (given, kind, values) => {
    const design = designFromInputs("SWPOWER", { effect: 0.3, clusters: 4, size: 10, icc: 0.05, ...given });
    expect(design).toMatchObject({ kind, values, others: [] });
    expect(design.ranges).toEqual({});
  });
});
