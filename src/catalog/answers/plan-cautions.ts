// The cautions that any family's plan can draw. Each tries the design with something changed, and reports a real cost.
import { type Analysis, analysisName } from "../../core/analyses/analysis";
import { isExplained } from "../../core/errors";
import type { Remark } from "../../core/remarks";
import { type Steps, attempt } from "../../core/steps";
import { analysis, underAnalysis } from "../analysis-input";
import type { Arguments } from "../arguments";
import { bothTails } from "../common-inputs";
import { shownDefault } from "../input";
import { type CompletedPlan, sizeChange } from "./complete";
import type { Caution, Planning } from "./plan";
import { readPriors } from "./priors";
import { figure, percent, percentage } from "./words";
import { shown } from "../../core/words";

/** A loss of power that is worth a warning, and one that is worth a word about an uncertain input. */
const [SERIOUS_LOSS, FRAGILE_LOSS] = [0.03, 0.05];
/** A test is too liberal above this many times its level: 7% in place of 5%. */
const LIBERAL = 1.4;
/** In a larger study, a caution is not worth the wait for a simulation. */
const MOST_SIMULATED = 20_000;

/** The real power of a variant of the design; nothing if it is impossible. */
function* realPowerOf({ entry, summary }: CompletedPlan, design: Arguments): Steps<number | undefined> {
  const isHurried = (summary.observations ?? summary.n) > MOST_SIMULATED;
  const real = yield* attempt(() => (entry.family.planning as Planning).realPower(design.settling({ isHurried })));
  return isExplained(real) ? undefined : real.power;
}

function* hopefulFormula(plan: CompletedPlan, planned: number): Steps<Caution | false> {
  const planning = plan.entry.family.planning as Planning;
  const [usual] = planning.suitable(plan.design);
  const real = usual && (yield* realPowerOf(plan, underAnalysis(plan.design, usual.name, planning.analysis)));
  return (
    real !== undefined &&
    planned - real > SERIOUS_LOSS && {
      input: analysis.name,
      problem: `The formula gives ${percent(planned)} power, but the usual analysis, ${analysisName(usual)}, has ${percent(real)}.`,
      remedies: [{ action: "plan-for-analysis", name: usual.name }],
    }
  );
}

/** Against a margin, the error is to show what is not so when the effect is on that margin. */
function* liberalTest(plan: CompletedPlan, chosen: Analysis): Steps<Caution | false> {
  const { design, summary, test, entry } = plan;
  const { margins, alpha, sides } = test;
  const planning = entry.family.planning as Planning;
  const effect = margins
    ? Number.isFinite(margins.low)
      ? margins.low
      : margins.high
    : summary.effect - planning.departure(design);
  const atNull = design.settling({ effect });
  const [level, error] = [
    margins ? alpha / sides : alpha,
    yield* realPowerOf(plan, margins ? atNull : atNull.changed([bothTails, true])),
  ];
  const safer = planning.suitable(design).find(({ correction }) => correction === 1);
  return (
    error !== undefined &&
    error > LIBERAL * level && {
      input: analysis.name,
      problem: `In a study like this, ${analysisName(chosen)} has a type I error of about ${percent(error)}, and not ${percentage(level)}. Some of its power is therefore false.`,
      remedies: [
        safer && safer !== chosen
          ? { action: "plan-for-analysis", name: safer.name }
          : "Make the groups larger or more equal.",
      ],
    }
  );
}

function* hopefulDefaults(plan: CompletedPlan, planned: number): Steps<Caution[]> {
  const cautions: Caution[] = [];
  for (const [input, usual] of (plan.entry.family.planning as Planning).hopefulDefaults ?? []) {
    const power = plan.design.has(input) ? undefined : yield* plan.powerWith([input, usual]);
    if (power === undefined || planned - power <= SERIOUS_LOSS) continue;
    cautions.push({
      input: input.name,
      problem: `${input.name} was not given, so it is taken as ${shownDefault(input)}. At ${usual}, which is usual, power falls from ${percent(planned)} to ${percent(power)}.`,
      remedies: ["Give a value for it, from earlier studies if you can."],
    });
  }
  return cautions;
}

function changedSize(plan: CompletedPlan): Caution | false {
  const sizes = sizeChange(plan);
  return (
    !!sizes && {
      input: "n",
      problem: `n of ${figure(sizes[0])} does not make whole clusters in each group, so the summary and the paragraph describe ${figure(sizes[1])}.`,
      remedies: [`Give n as ${figure(sizes[1])}, or as another number that does.`],
    }
  );
}

/** The one input, of those that were given and have no prior, whose plausible error costs most. */
function* sensitivity(plan: CompletedPlan, planned: number): Steps<Remark[]> {
  const { entry, asked, design } = plan;
  const uncertain = readPriors(asked, [...entry.inputs.values()]).map(({ input }) => input);
  let [worst, lowest]: [Remark[], number] = [[], planned - FRAGILE_LOSS];
  for (const { input, alternatives } of (entry.family.planning as Planning).doubts) {
    const [value, ...others] = design.has(input) && !uncertain.includes(input) ? [design.get(input)].flat() : [];
    for (const other of typeof value === "number" && others.length === 0 ? alternatives(value) : []) {
      const tried = Number(shown(other, 3));
      const power = (yield* plan.powerWith([input, tried])) ?? planned;
      if (power > lowest) continue;
      const problem = `If ${input.name} is ${shown(tried)} and not ${shown(value as number)}, power falls from ${percent(planned)} to ${percent(power)}.`;
      [worst, lowest] = [
        [{ kind: "sensitivity", input: input.name, problem, remedies: [{ action: "give-prior" }] }],
        power,
      ];
    }
  }
  return worst;
}

/** Warnings come first. */
export function* planCautions(plan: CompletedPlan): Steps<Remark[]> {
  const planned = (yield* plan.powerWith()) as number;
  const warnings = [
    ...(yield* (plan.entry.family.planning as Planning).cautions(plan)),
    plan.analysis
      ? yield* liberalTest(plan, plan.analysis)
      : !plan.entry.simulates && (yield* hopefulFormula(plan, planned)),
    ...(yield* hopefulDefaults(plan, planned)),
    changedSize(plan),
  ];
  return [
    ...warnings.flatMap((caution): Remark[] => (caution ? [{ kind: "warning", ...caution }] : [])),
    ...(yield* sensitivity(plan, planned)),
  ];
}
