import { jobFor } from "../../src/catalog";
import { namedInputs } from "../../src/catalog/named-inputs";
import { complete, inOrder } from "../../src/core/steps";
import { toCellError } from "../../src/catalog/results";
import { isExplained } from "../../src/core/errors";
import { withValue } from "../../src/wizard/designs/design";
import { itemsOf, withChoice } from "../../src/wizard/designs/form";
import { offered } from "../../src/wizard/designs/kind";
import { KINDS, newDesign } from "../../src/wizard/designs/kinds";
import { resolve } from "../../src/wizard/designs/resolve";

export async function ask({ name, inputs }) {
  try {
    return complete(inOrder(jobFor({ name, inputs: namedInputs(inputs) })));
  } catch (error) {
    if (isExplained(error)) return toCellError(error);
    throw error;
  }
}

/** The design after typing or choosing each of these, by key. */
export function edited(design, changes) {
  return Object.entries(changes).reduce((own, [key, text]) => {
    if (key === "question") return { ...own, question: text };
    const item = itemsOf(own).find((each) => each.key === key);
    if (!item) throw new Error(`The page has no ${key}.`);
    return item.is === "choice" ? withChoice(own, item, text) : withValue(own, key, text);
  }, design);
}

export const stated = (kind, changes = {}) => edited(newDesign(kind), changes);

export const DEPRESSION = stated("trial", {
  power: "90",
  times: "0, 3, 6, 12",
  dropout: "20%",
  sd: "8",
  effect: "3",
  rho: "0.5",
});

export const WARDS = stated("wedge", {
  sequences: "5",
  transition: "1",
  clusters: "4",
  size: "30",
  "@outcome": "binary",
  "@measure": "odds_ratio",
  p0: "12%",
  odds_ratio: "0.7",
  icc: "0.03",
  cac: "0.8",
});

/** What has no placeholder, and so must be typed before there is an answer. */
const TYPED = {
  margin: "2",
  margin_risk: "10%",
  margin_slope: "0.4",
  margin_link: "0.5",
  expected_p_treated: "35%",
  risk_difference: "-15%",
  retention: "1; 0.9; 0.8",
};

function completed(design) {
  const needed = Object.keys(resolve(design).errors);
  const texts = needed.map((key) => [
    key,
    key === "@better"
      ? "lower"
      : (TYPED[key.replace("_either_way", "")] ?? (/^margin_.*ratio/.test(key) ? "1.5" : undefined)),
  ]);
  return edited(design, Object.fromEntries(texts.filter(([, text]) => text)));
}

/** A design for each option of each choice: under every question, and under the first for every pair of options. */
export function everyPath() {
  const variants = (design) =>
    itemsOf(design).flatMap((item) =>
      item.is === "choice" ? offered(item, design).map(({ value }) => withChoice(design, item, value)) : [],
    );
  const all = Object.values(KINDS).flatMap(({ id, questions }) =>
    questions.flatMap(({ name }, index) => {
      const once = variants(newDesign(id, name));
      return index > 0 ? once : once.flatMap((design) => [design, ...variants(design)]);
    }),
  );
  const distinct = new Map(
    all
      .map(completed)
      .map((design) => [
        JSON.stringify([design.kind, design.question, resolve(design).inputs, resolve(design).errors]),
        design,
      ]),
  );
  return [...distinct.values()];
}
