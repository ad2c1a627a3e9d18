import { expect, test } from "vitest";
import { calculate, lookUp } from "../support/calls";
import { DEPRESSION } from "../support/studies";

const TRIAL = { function: "LONGN", ...DEPRESSION };
const WEDGE = { effect: 0.3, design: 4, clusters: 3, size: 20, icc: 0.05 };
const sentences = (inputs) => calculate("STUDYSUMMARY", { ...inputs, layout: "sentences" }).flat();

test.each([
  [TRIAL, "175 in each arm, 350 in all, 280 completing"],
  [{ ...TRIAL, randomised: false }, "175 in each group, 350 in all, 280 completing"],
  [
    { ...TRIAL, function: "LONGPOWER", n: 300, pe: 2 / 3, dropout: 0 },
    /with 200 treated and 100 under control, 300 in all$/,
  ],
  [
    { ...TRIAL, function: "LONGPOWER", n: 200, cluster_size: 10, icc: 0.05 },
    /with 10 clusters in each arm, 20 in all, 200 people, 160 completing$/,
  ],
  [{ ...WEDGE, function: "SWPOWER" }, /with 3 clusters in each sequence, 12 in all, 1,200 people$/],
  [{ ...WEDGE, function: "SWPOWER", clusters: [1, 2, 3, 4] }, /with 10 clusters, 1,000 people$/],
  [{ ...WEDGE, function: "SWSIZE", power: 0.8 }, /^\d+ people in each cluster-period$/],
  [
    { function: "GEEEFFECT", n: 200, power: 0.8, p0: 0.2, size: 4, rho: 0.1 },
    /^Detects an odds ratio of 1\.\d+ \(a rise in the risk from 20%/,
  ],
])("an answer in sentences: %#", (inputs, words) =>
  expect(sentences(inputs)).toContainEqual(expect.stringMatching(words)),
);

test("a labelled summary has the plain block's names and values, rounded", () => {
  const plain = calculate("STUDYSUMMARY", TRIAL);
  const labelled = calculate("STUDYSUMMARY", { ...TRIAL, layout: "labelled" });
  expect(labelled.map(([, name]) => name)).toEqual(plain.map(([name]) => name));
  expect(labelled.at(-1)).toEqual(["Power", "power", Number(lookUp(plain, "power").toFixed(4))]);
});

test("marks change no result, and one lapses when its input has another value", () => {
  const marked = { ...TRIAL, placeholders: "sd = 8 | rho = 0.6 | times | absent", from_pilot: "dropout" };
  expect(calculate("STUDYCALC", marked)).toBe(calculate("STUDYCALC", TRIAL));
  expect(lookUp(calculate("STUDYCHECK", marked), "placeholders")).toBe("sd and times are still placeholders.");
});
