// The paragraph for a planned study: design, assumptions, analysis, result and sources.
import { PLANNED_RUNS } from "../../core/analyses/power/simulated-power";
import { isEquivalence } from "../../core/power";
import type { Steps } from "../../core/steps";
import type { Test } from "../../core/test";
import { power, runs, seed } from "../common-inputs";
import type { Input } from "../input";
import type { Table } from "../results";
import { resultSteps } from "../run";
import { TEST_INPUTS } from "../test-inputs";
import { VERSION } from "../version";
import { type CompletedPlan, powerEntryOf, sizeChange } from "./complete";
import { aimWords } from "./headline";
import type { Names, Plan, Planning, Prose } from "./plan";
import { PARAMETERS, type Prior, readPriors } from "./priors";
import { all, assumption, brief, counted, figure, percent, percentage } from "./words";
import { listed } from "../../core/words";

function adjustment({ arms }: Test): string {
  if (!arms) return "";
  const name = { dunnett: "Dunnett's", bonferroni: "Bonferroni's", none: "no" }[arms.adjust];
  return `, and ${name} adjustment for the ${arms.count - 1} comparisons with control`;
}

function testWords({ test, analysis, summary: { df } }: Plan, prose: Prose, dfWords: string | undefined): string {
  const { alpha, sides, bothTails, margins } = test;
  const isEquivalent = isEquivalence(margins);
  const name = `${prose.test ?? (df === Infinity ? "z test" : "t test")}${isEquivalent ? "s" : ""}`;
  const onDf =
    dfWords ??
    (analysis?.df === "kenward-roger"
      ? "with the Kenward-Roger adjustment"
      : `on ${counted(Math.round(df), "degree")} of freedom`);
  const named = `${name}${df === Infinity ? "" : ` ${onDf}`}${analysis?.words.variance ? ` with ${analysis.words.variance}` : ""}`;
  if (!margins) {
    const tails = bothTails && sides === 2 ? " (rejections in either direction counting towards power)" : "";
    return `a ${sides === 2 ? "two" : "one"}-sided ${named} at the ${percentage(alpha)} significance level${tails}${adjustment(test)}`;
  }
  const [level, scale] = [percentage(alpha / sides), prose.marginScale ? ` ${prose.marginScale}` : ""];
  if (isEquivalent)
    return `two one-sided ${named}, each at the ${level} significance level, against equivalence margins of ${prose.margin(margins.low)} and ${prose.margin(margins.high)}${scale}${adjustment(test)}`;
  const isLower = Number.isFinite(margins.low);
  return `a one-sided ${named} at the ${level} significance level, against a non-inferiority margin of ${prose.margin(isLower ? margins.low : margins.high)}${scale} (${isLower ? "higher" : "lower"} being better)${adjustment(test)}`;
}

function powerWords({ entry, asked, summary }: Plan, noun: string): string {
  const target = entry.solves?.length && asked.has(power) ? asked.get(power) : undefined;
  if (target === undefined || summary.power < target - 0.005) return `${percent(summary.power)} ${noun}`;
  return summary.power < target + 0.005
    ? `${percentage(target)} ${noun}`
    : `${percent(summary.power)} ${noun} (target ${percentage(target)})`;
}

function priorWords({ input, distribution, numbers: [first, second] }: Prior): string {
  const subject = `the ${input.name === "effect" ? "effect" : input.label.replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase())}`;
  if (distribution === "pilot")
    return `the uncertainty in ${subject} (estimated as ${brief(first)} on ${counted(second, "degree")} of freedom)`;
  const [one, two] = PARAMETERS[distribution];
  const numbers =
    distribution === "uniform"
      ? `from ${brief(first)} to ${brief(second)}`
      : `${one} ${brief(first)}, ${two} ${brief(second)}`;
  return `a ${distribution} prior for ${subject} (${numbers})`;
}

/** What the calculation read and the prose did not cover, so that no assumption can be forgotten. */
function* untold({ entry, design }: CompletedPlan, told: Input[]): Steps<string[]> {
  const watched = design.changed();
  const consulted = (watched.consulted = new Map<Input, unknown>());
  yield* resultSteps(powerEntryOf(entry), watched);
  return [...consulted]
    .filter(
      ([input, value]) =>
        design.has(input) &&
        String(value) !== String(input.default) &&
        !told.includes(input) &&
        input.name !== "analysis" &&
        !TEST_INPUTS.includes(input),
    )
    .map(([input, value]) => assumption(input, value));
}

/** With a ratio as the margin of a measurement, the other inputs are easily given on the wrong scale. */
function scaleWords({ isLogged }: Prose): string | false {
  return !!isLogged && "that the standard deviation and the difference are those of the outcome's natural log";
}

/** Under a named analysis, the family's sources give only the variance that the power starts from. */
function* methodWords(plan: CompletedPlan, prose: Prose, adjustments: (string | false)[]): Steps<string> {
  const [sources, others] = [prose.sources, adjustments].map((list) => list.filter(Boolean) as string[]);
  const made = `was made with sigmatilde ${VERSION}.`;
  if (plan.analysis && (yield* (plan.entry.family.planning as Planning).realPower(plan.design)).isSimulated)
    return `That power comes from running this analysis on ${figure(PLANNED_RUNS.runs)} simulated studies, with a fixed seed. The calculation ${made}`;
  const method = [
    sources.length === 0 && !plan.analysis && !prose.isPlain && "uses generalised least squares",
    sources.length + others.length > 0 && `follows ${listed([...sources, ...others], "and")}`,
    plan.analysis && !prose.isPlain && "allows for how this analysis behaves in a study of this size",
  ].filter(Boolean);
  return `The calculation ${method.length > 0 ? `${method.join(", ")}, and ` : ""}${made}`;
}

export function* planParagraph(plan: CompletedPlan, names: Names): Steps<string> {
  const { entry, asked, test } = plan;
  const prose = (entry.family.planning as Planning).prose(plan, names);
  const assumptions = all([...prose.assumptions, scaleWords(prose), ...(yield* untold(plan, prose.told))]);
  const given = readPriors(asked, [...entry.inputs.values()]);
  const simulated = entry.simulates?.finding(plan.result as Table, asked);
  // A named analysis is described in one way, whether its power is calculated or simulated.
  const run = plan.analysis ? undefined : simulated;
  const tested = testWords(plan, { ...prose, test: run?.test ?? prose.test }, run?.df);
  const sizes = sizeChange(plan);
  const adjustments = [
    test.arms?.adjust === "dunnett" && "Dunnett (1955)",
    isEquivalence(test.margins) && "Schuirmann (1987)",
  ];
  const achieved = `has ${powerWords(plan, given.length > 0 ? "assurance" : "power")} ${aimWords(plan, prose)}`;
  if (prose.isPlain && !simulated && given.length === 0 && !sizes)
    return `${prose.design.slice(0, -1)}, and ${prose.analysis}, using ${tested}. Assuming ${assumptions}, a trial of ${prose.sample} ${achieved}. ${yield* methodWords(plan, prose, adjustments)}`;
  const result = simulated
    ? [
        `The analysis will ${run?.analysis ? `use ${run.analysis}` : prose.analysis}, with ${tested}.`,
        `In ${figure(asked.get(runs))} simulations (seed ${asked.get(seed)}) with ${prose.sample}, that test had ${percent(plan.summary.power)} power ${aimWords(plan, prose)}; the Monte Carlo standard error was ${percent(simulated.mcse)}${simulated.more ?? ""}, and ${simulated.failed === 0 ? "no fit" : counted(simulated.failed, "fit")} failed.`,
        `The simulation was run in sigmatilde ${VERSION}.`,
      ]
    : [
        `The analysis will ${prose.analysis}, using ${tested}.`,
        `With ${prose.sample}, the ${prose.noun} ${achieved}.`,
        given.length > 0 &&
          `Assurance is power averaged over ${all(given.map(priorWords))}. The values above are at the centre of ${given.length > 1 ? "each" : "that"} distribution.`,
        sizes &&
          `The n that was given, ${figure(sizes[0])}, does not make whole clusters, so this describes ${figure(sizes[1])}.`,
        prose.closing,
        yield* methodWords(plan, prose, adjustments),
      ];
  return [prose.design, `We assume ${assumptions}.`, ...result].filter(Boolean).join(" ");
}
