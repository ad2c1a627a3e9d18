import { ANALYSES, type Analysis } from "../../../core/analyses/analysis";
import type { RealPower } from "../../../core/analyses/power/simulated-power";
import { InputError, badInput } from "../../../core/errors";
import { type GeeTest, geePower } from "../../../core/gee/planning";
import { geeRealPower } from "../../../core/gee/real-power";
import type { ClusterSize, GeeExposure, GeeStudy, Pattern } from "../../../core/gee/study";
import { LIMITS } from "../../../core/limits";
import { remembered, repeated, sum } from "../../../core/numerics/arrays";
import { linkFunction } from "../../../core/outcomes/links";
import type { Steps } from "../../../core/steps";
import { type Cells, isBlank, quoted, transposed } from "../../../tables/cells";
import { checkRowLimit } from "../../../tables/columns";
import { findHeader } from "../../../tables/header";
import { labelKey } from "../../../tables/labels";
import { checkAgrees, readAnalysis } from "../../analysis-input";
import type { Arguments } from "../../arguments";
import { type Input, NOT_NEGATIVE, checkedNumber, placeAt } from "../../input";
import { type StatedOutcome, marginScale, measuredEffect, readOutcome } from "../../outcome/read";
import { hypothesis, readTest } from "../../test-inputs";
import * as inputs from "./inputs";
import { grouped } from "../../../core/words";

export interface StatedStudy extends GeeStudy {
  outcome: StatedOutcome;
}

function normalised<T extends ClusterSize>(name: string, kinds: T[]): T[] {
  const total = sum(kinds.map(({ weight }) => weight));
  if (total === 0)
    throw new InputError(`The weights in ${name} are all 0; at least one must be above 0.`, { input: name });
  return kinds.filter(({ weight }) => weight > 0).map((kind) => ({ ...kind, weight: kind.weight / total }));
}

function readSizes(args: Arguments): ClusterSize[] {
  const rho = args.get(inputs.rho);
  const sizes = typeof rho === "number" ? args.get(inputs.size) : (args.optional(inputs.size) ?? [rho.length]);
  const weights = args.optional(inputs.sizeWeights) ?? repeated(sizes.length, 1);
  if (weights.length !== sizes.length)
    throw badInput(
      "size_weights",
      `has ${weights.length} values but size has ${sizes.length}; it needs one for each size.`,
    );
  return normalised(
    "size_weights",
    sizes.map((size, i) => ({ size, weight: weights[i] })),
  );
}

function readPatterns(cells: Cells, adjusters: number): Pattern[] {
  const tested = cells[0].length - 2 - adjusters;
  if (tested < 1)
    throw badInput(
      "patterns",
      `has ${cells[0].length} columns; it needs an id, a weight, at least one for effect, and ${adjusters} for adjusters.`,
    );
  if (tested + adjusters > LIMITS.covariates)
    throw badInput("patterns", `has ${tested + adjusters} covariates; the limit is ${LIMITS.covariates}.`);
  checkRowLimit("patterns", cells.length);
  const byId = new Map<string, Pattern>();
  const { start } = findHeader(transposed(cells).slice(1));
  cells.forEach(([id, weightCell, ...covariates], i) => {
    if (i < start || cells[i].every(isBlank)) return;
    if (isBlank(id)) throw badInput("patterns", `has no id in row ${i + 1}; every row needs its pattern's id.`);
    const weight = checkedNumber("patterns", weightCell, NOT_NEGATIVE, placeAt(i, 1));
    const values = covariates.map((cell, c) => checkedNumber("patterns", cell, {}, placeAt(i, c + 2)));
    const pattern = remembered(byId, labelKey(id), () => ({ size: 0, weight, rows: [] }));
    if (pattern.weight !== weight)
      throw badInput(
        "patterns",
        `gives pattern ${quoted(id)} a second weight in row ${i + 1}; its rows must all have the same.`,
      );
    pattern.size = pattern.rows.push([1, ...values.slice(tested), ...values.slice(0, tested)]);
    if (pattern.size > LIMITS.geeClusterSize)
      throw new InputError(
        `patterns: pattern ${quoted(id)} is above the limit on cluster size, ${grouped(LIMITS.geeClusterSize)}.`,
        { input: "patterns" },
      );
  });
  return normalised("patterns", [...byId.values()]);
}

function readExposure(args: Arguments, adjusters: number): GeeExposure {
  const chosen = args.oneOf<Input>(inputs.exposedShare, inputs.exposureSd, inputs.exposed, inputs.patterns);
  if (chosen !== inputs.exposureSd)
    args.refuse([inputs.exposureMean], "is for a normal exposure, which needs exposure_sd");
  if (chosen === inputs.patterns) {
    args.refuse([inputs.size, inputs.sizeWeights], "contradicts patterns, whose rows give the sizes", {
      action: "leave-blank",
    });
    return { kind: "patterns", patterns: readPatterns(args.get(inputs.patterns), adjusters) };
  }
  args.refuse([inputs.adjusters], "needs patterns, which holds their values");
  const sizes = readSizes(args);
  if (chosen === inputs.exposureSd)
    return { kind: "normal", sd: args.get(inputs.exposureSd), mean: args.get(inputs.exposureMean), sizes };
  if (chosen === inputs.exposed) return { kind: "within", exposed: args.get(inputs.exposed), sizes };
  return { kind: "groups", share: args.get(inputs.exposedShare), sizes };
}

/** `effect` is given where the function takes one, to check that it has a value for each tested column. */
function readStudy(args: Arguments, outcome: StatedOutcome, effect?: number[]): StatedStudy {
  const isNatural = args.has(inputs.controlRisk) || args.has(inputs.controlRate);
  const intercept = isNatural ? linkFunction(outcome.link, outcome.control?.[0] as number) : args.get(inputs.intercept);
  const adjusters = args.optional(inputs.adjusters) ?? [];
  const nuisance = [intercept, ...adjusters];
  const exposure = readExposure(args, adjusters.length);
  const tested = exposure.kind === "patterns" ? exposure.patterns[0].rows[0].length - nuisance.length : 1;
  if (effect && effect.length !== tested) {
    const source =
      exposure.kind === "patterns"
        ? `patterns has ${tested} columns for it, after the id, the weight and ${adjusters.length} for adjusters`
        : "several need patterns, with a column for each";
    throw badInput("effect", `has ${effect.length} values, but ${source}.`);
  }
  const nulls = args.get(inputs.nullEffect);
  if (nulls.length > 1 && nulls.length !== tested)
    throw badInput("null_effect", `has ${nulls.length} values; it needs one, or as many as effect, ${tested}.`);
  const rho = args.get(inputs.rho);
  if (typeof rho !== "number")
    args.refuse([inputs.correlation], "cannot go with a matrix as rho, which already gives every correlation");
  const working = args.get(inputs.working);
  return {
    outcome,
    nuisance,
    nullEffect: nulls.length > 1 ? nulls : repeated(tested, nulls[0]),
    rho,
    correlation: typeof rho === "number" ? args.get(inputs.correlation) : "exchangeable",
    working: working === "same" ? undefined : working,
    exposure,
    method: args.get(inputs.method),
  };
}

export const GEE_ANALYSES = [ANALYSES["gee-md"], ANALYSES["gee-kc"]];

export function readGeeAnalysis(args: Arguments): Analysis | undefined {
  const analysis = readAnalysis(args, () => GEE_ANALYSES);
  if (!analysis) return undefined;
  checkAgrees(args, analysis, inputs.df, "t");
  checkAgrees(args, analysis, inputs.simulatedVariance, analysis.variance);
  checkAgrees(args, analysis, inputs.statistic, "wald");
  return analysis;
}

function readGeeTest(args: Arguments, { outcome, exposure, nullEffect, method }: StatedStudy): GeeTest {
  const treatedShare = (arms: number): number => {
    if (exposure.kind === "groups") return exposure.share;
    throw badInput(
      "arms",
      `is ${arms}, which needs whole clusters in each arm; it cannot go with exposure_sd, exposed or patterns.`,
    );
  };
  const test = Object.assign(readTest(args, { treatedShare, ...marginScale(outcome) }), {
    df: readGeeAnalysis(args) ? "t" : args.get(inputs.df),
  });
  if (!test.margins) return test;
  const aim = `hypothesis is ${args.get(hypothesis)}`;
  if (nullEffect.length > 1)
    throw new InputError(`${aim}, which is about one coefficient, but patterns has several for effect.`, {
      input: "hypothesis",
    });
  if (nullEffect[0] !== 0)
    throw new InputError(`${aim}, so the margin is the null; leave null_effect out.`, { input: "null_effect" });
  if (method === "liu-liang")
    throw new InputError(`${aim}, which takes the variance at the true effect; method liu-liang does not.`, {
      input: "method",
    });
  return test;
}

/** For the function that finds the effect. */
export function readGeeStudy(args: Arguments): { study: StatedStudy; test: GeeTest } {
  const study = readStudy(args, readOutcome(args, inputs.OUTCOME));
  return { study, test: readGeeTest(args, study) };
}

export function readGeePlan(args: Arguments): { study: StatedStudy; test: GeeTest; effect: number[] } {
  const outcome = readOutcome(args, inputs.OUTCOME);
  const measured = measuredEffect(args, outcome);
  const effect = measured === undefined ? args.get(inputs.effect) : [measured];
  const study = readStudy(args, outcome, effect);
  return { study, test: readGeeTest(args, study), effect };
}

export function* readPower(args: Arguments): Steps<RealPower> {
  const [{ study, effect, test }, analysis, n] = [readGeePlan(args), readGeeAnalysis(args), args.get(inputs.n)];
  if (analysis) return yield* geeRealPower(study, effect, n, analysis, test, !args.settled.isHurried);
  return { power: yield* geePower(study, effect, n, test), isSimulated: false };
}
