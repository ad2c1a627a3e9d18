// The inputs that say which test is planned. They are the same in every family.
import { badInput } from "../core/errors";
import { isEquivalence } from "../core/power";
import type { Arms, Margins, Test } from "../core/test";
import type { Arguments } from "./arguments";
import { alpha, bothTails, direction, sides } from "./common-inputs";
import { type Input, POSITIVE, choiceInput, listInput, numberInput } from "./input";
import { shown } from "../core/words";

export const hypothesis = choiceInput(
  {
    name: "hypothesis",
    label: "What the study must show",
    default: "superiority",
    help: "A difference (superiority), no worse than a margin (non-inferiority), or within margins (equivalence). With a margin, effect is the true difference and may be 0.",
    saysByDefault: "",
  },
  [
    { value: "superiority", label: "A difference (superiority)" },
    { value: "non-inferiority", label: "No worse than a margin (non-inferiority)" },
    { value: "equivalence", label: "Within margins (equivalence)" },
  ],
);

export const margin = listInput({
  name: "margin",
  label: "Margin",
  unit: "as the effect",
  help: "Non-inferiority: the worst acceptable effect, with its sign, so -2 where higher is better. Equivalence: m for -m to m, or two limits.",
});
export const marginRatio = listInput(
  {
    name: "margin_ratio",
    label: "Margin as a ratio",
    help: "In place of margin, such as 1.3, or 0.8; 1.25 for bioequivalence. It is the same kind of ratio as the effect; for a measurement, of geometric means.",
  },
  POSITIVE,
);

export const arms = numberInput(
  {
    name: "arms",
    label: "Arms",
    default: 2,
    help: "The arms, control included. Power is that of one comparison with control, and the size counts every arm.",
    says: "{} arms, each treated one being compared with the control",
    saysByDefault: "",
    typical: [2, 3, 4],
  },
  { min: 2, max: 20, whole: true },
);
export const adjust = choiceInput(
  {
    name: "adjust",
    label: "Adjustment for several arms",
    default: "dunnett",
    help: "How the chance of any false positive is held to alpha: dunnett (exact), bonferroni, or none.",
  },
  [
    { value: "dunnett", label: "Dunnett", says: "Dunnett's adjustment" },
    { value: "bonferroni", label: "Bonferroni", says: "Bonferroni's adjustment" },
    { value: "none", label: "None", says: "no adjustment for the several comparisons" },
  ],
);

export const TEST_INPUTS: Input[] = [alpha, sides, bothTails, hypothesis, margin, marginRatio, arms, adjust];

/** What a test must know of its study. Each is asked only if it is needed, and refuses what has no meaning there. */
export interface TestedStudy {
  /** The treated share within one comparison. */
  treatedShare(arms: number): number;
  /** The effect that a ratio stands for; its log, if this is left out. */
  ratioAsEffect?(ratio: number): number;
  isRiskDifference?: boolean;
}

function readMargins(
  args: Arguments,
  { ratioAsEffect = Math.log, isRiskDifference }: TestedStudy,
): Margins | undefined {
  const [aim, given] = [args.get(hypothesis), args.oneOf(margin, marginRatio)];
  if (aim === "superiority") {
    if (given) throw badInput(given.name, `needs hypothesis, as "non-inferiority" or "equivalence".`);
    return undefined;
  }
  if (!given) throw badInput("hypothesis", `is ${aim}, which needs margin or margin_ratio.`);
  const [values, isRatio] = [args.get(given), given === marginRatio];
  if (values.length > (aim === "equivalence" ? 2 : 1))
    throw badInput(
      given.name,
      `has ${values.length} values; ${aim} takes ${aim === "equivalence" ? "one, or two limits" : "one"}.`,
    );
  if (values[0] === (values[1] ?? Number(isRatio)))
    throw badInput(
      given.name,
      `is ${shown(values[0])}, which leaves no margin. ${values.length > 1 ? "Its two limits must differ" : `It must be above or below ${Number(isRatio)}`}.`,
    );
  const impossible = isRiskDifference && !isRatio ? values.find((value) => Math.abs(value) >= 1) : undefined;
  if (impossible !== undefined)
    throw badInput(
      "margin",
      `is ${shown(impossible)}; as a difference in risk it must be between -1 and 1. For 5 percentage points write 0.05, and for a ratio use margin_ratio.`,
    );
  const limits = aim === "equivalence" ? [values[0], values[1] ?? (isRatio ? 1 / values[0] : -values[0])] : values;
  const [low, high] = limits.map((limit) => (isRatio ? ratioAsEffect(limit) : limit));
  if (high !== undefined) return { low: Math.min(low, high), high: Math.max(low, high) };
  return low < 0 ? { low, high: Infinity } : { low: -Infinity, high: low };
}

export function readArms(args: Arguments, study: TestedStudy): Arms | undefined {
  if (!args.has(arms)) args.refuse([adjust], "needs arms, the number of arms");
  const count = args.get(arms);
  return count > 2 ? { count, share: study.treatedShare(count), adjust: args.get(adjust) } : undefined;
}

export function readTest(args: Arguments, study: TestedStudy): Test {
  const test = {
    sides: args.get(sides),
    alpha: args.get(alpha),
    bothTails: args.get(bothTails),
    side: args.settled.side,
    margins: readMargins(args, study),
    arms: readArms(args, study),
  };
  if (test.margins && test.bothTails)
    throw badInput("both_tails", `is for superiority, but hypothesis is ${args.get(hypothesis)}.`);
  return test;
}

/** 1 for a detectable effect above the null, and −1 for one below. One margin settles the side. */
export function readDirection(args: Arguments, { margins }: Test): number {
  const sign = args.get(direction) === "above" ? 1 : -1;
  if (!margins || isEquivalence(margins)) return sign;
  const needed = Number.isFinite(margins.low) ? 1 : -1;
  if (sign !== needed)
    args.refuse([direction], `contradicts the margin: acceptable effects lie ${needed > 0 ? "above" : "below"} it`);
  return needed;
}
