import { describe, expect, test } from "vitest";
import { designFromFit } from "../../../src/wizard/data/carry";
import { cautiousSize } from "../../../src/wizard/data/cautious";
import { doubtsOf, findingOf } from "../../../src/wizard/data/finding";
import { stillNeeded } from "../../../src/wizard/data/questions";
import { fitColumns, parametersOf, treatmentLabels, withColumns } from "../../../src/wizard/data/setup";
import { sentencesOf, sentencesRequest } from "../../../src/wizard/designs/answer";
import { withValue } from "../../../src/wizard/designs/design";
import { asGiven, designFromInputs } from "../../../src/wizard/designs/from-inputs";
import { about } from "../../../src/wizard/designs/requests";
import { resolve } from "../../../src/wizard/designs/resolve";
import { expectClose, lookUp } from "../../support/calls";
import { fitsOf, input, setupOf } from "../../support/data-setups";
import { ask } from "../../support/designs";

const withSettings = (setup, settings) => ({ ...setup, settings: { ...setup.settings, ...settings } });

test.each(["PARAMCD", "what"])("a table with several parameters under %s offers them", async (heading) => {
  const cells = input("two-parameters", "id", "week", "arm", "value", "PARAMCD");
  const setup = setupOf(cells.with(0, cells[0].with(4, heading)));
  const alone = setupOf(input("change-blank-at-baseline", "id", "week", "arm", "value"));
  expect([setup.analysis.id, parametersOf(setup)]).toEqual(["trial", ["SYSBP", expect.any(String)]]);
  const fits = await fitsOf(setup);
  expect(fits.estimates).toEqual((await fitsOf(alone)).estimates);
  expect(findingOf(setup, fits)).toMatch(/value \(SYSBP\)/);
  expect((await fitsOf(withSettings(setup, { equals: parametersOf(setup)[1] }))).estimates).not.toEqual(fits.estimates);
});

test("a numbered covariate is asked about before it is fitted", async () => {
  const setup = withColumns(setupOf(input("numbered-strata", "school", "treated", "y", "pair")), "covariates", [3]);
  expect(stillNeeded(setup)).toMatch(/whether “pair” holds categories/);
  const answered = { ...setup, categories: { 3: true } };
  expect(fitColumns(answered).factors).toEqual([3]);
  // lme4.
  expectClose(lookUp((await fitsOf(answered)).estimates, "model", "se"), 0.4247, 1e-3);
});

test("a visit that is left out is named", () => {
  const rows = input("crossover-by-subject", "id", "base1", "P1", "base2", "P2").slice(1);
  expect(doubtsOf(setupOf([["id", "week 0", "week 4", "week 8", "EOT"], ...rows]), {})).toEqual([
    expect.stringMatching(/“EOT” is not analysed/),
  ]);
  const changes = withColumns(
    setupOf(input("change-blank-at-baseline", "id", "week", "arm", "change")),
    "outcome",
    [3],
  );
  expect(doubtsOf(changes, {})).toEqual([expect.stringMatching(/visit “0” is left out/)]);
});

test("a crossover's sequences offer their treatments as the control", async () => {
  const start = setupOf(input("crossover-by-subject", "id", "sequence", "P1", "P2"), "crossover");
  const setup = withColumns(start, "treatment", [1]);
  expect(treatmentLabels(setup)).toEqual(["T", "R"]);
  expectClose(lookUp((await fitsOf(setup)).estimates, "effect"), 6.514286, 1e-6);
});

test("changes from baseline plan a trial that adjusts for no first visit", async () => {
  const setup = setupOf(input("change-zero-at-baseline", "id", "week", "arm", "change"));
  const { inputs } = resolve(designFromFit(setup, await fitsOf(setup)));
  expect([inputs.times, inputs.baseline_exposure ?? true]).toEqual(["4; 8; 12", true]);
});

test("counts in a cluster trial carry a rate, and not their variance", async () => {
  const start = setupOf(input("cell-counts", "site", "period", "treated", "years", "events"), "cluster");
  const setup = withSettings(withColumns(start, "person_time", [3]), { working: "nested" });
  const fits = await fitsOf(setup);
  // glmer's 0.1906.
  expect(findingOf(setup, fits)).toMatch(/^The rate ratio of events under treatment was 1\.21 /);
  const design = withValue(designFromFit(setup, fits), "rate_ratio", "1.3");
  expect(resolve(design).inputs).toMatchObject({ rate: expect.any(Number), cluster_sd: expect.any(Number) });
  expect(sentencesOf(await ask(sentencesRequest(design)))[0]).toMatch(/clusters/);
});

test("routine data plan a stepped wedge", async () => {
  const setup = setupOf(input("phases", "site", "period", "y"), "cluster");
  const fits = await fitsOf(setup);
  // lme4.
  expect(findingOf(setup, fits)).toMatch(/an SD of 2\.03 and an ICC of 0\.48/);
  const design = withValue(designFromFit(setup, fits), "effect", "0.5");
  expect(sentencesOf(await ask(sentencesRequest(design)))[0]).toMatch(/clusters/);
});

describe("a design from a pilot of four clusters", async () => {
  const setup = setupOf(input("small-pilot", "school", "treated", "y"));
  const design = withValue(designFromFit(setup, await fitsOf(setup)), "effect", "2");
  const count = (sentence) => Number(/\d+/.exec(sentence)[0]);

  test("has a larger, cautious size, which is explained", async () => {
    const { headline, explanation } = await cautiousSize(design, ask);
    expect(count(headline)).toBeGreaterThan(1.5 * count(sentencesOf(await ask(sentencesRequest(design)))[0]));
    expect(explanation).toMatch(/pilot of 4 clusters.*in place of.*one time in five/);
  });

  test("says so in its paragraph, and in its inputs", async () => {
    expect(await ask(about("STUDYTEXT", design))).toMatch(/These inputs came from a pilot study of 4 clusters: /);
    expect(designFromInputs(design.question, asGiven(resolve(design).inputs)).pilot).toEqual(design.pilot);
  });

  test("has none once its estimates are typed over", async () => {
    const typed = Object.keys(design.sources).reduce((own, key) => withValue(own, key, own.values[key]), design);
    expect(await cautiousSize(typed, ask)).toBeUndefined();
    expect(await ask(about("STUDYTEXT", typed))).not.toMatch(/pilot/);
  });
});
