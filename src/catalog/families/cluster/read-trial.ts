import { type Sizes, clustersBySequence, layOut, treatedShare, withArms } from "../../../core/cluster/layout";
import type { Design, MeanModel, SizeVariation } from "../../../core/cluster/trial";
import { badInput } from "../../../core/errors";
import { sum } from "../../../core/numerics/arrays";
import type { Outcome } from "../../../core/outcomes/outcome";
import type { Test } from "../../../core/test";
import { isSingle, transposed, wordKey } from "../../../tables/cells";
import type { Arguments } from "../../arguments";
import { type StatedOutcome, marginScale } from "../../outcome/read";
import { arms, readTest } from "../../test-inputs";
import * as inputs from "./inputs";
import { type StatedTrial, readModel, readTrialEffect, readTrialOutcome } from "./read-components";

export function readMeanModel(args: Arguments): MeanModel {
  return { time: args.get(inputs.time), exposureWeights: args.optional(inputs.exposureWeights) };
}

/** SWDESIGN's options would be passed over as a sibling's, and a plain stepped wedge calculated in place of the design meant. */
function readDesign(args: Arguments): Design {
  const design = args.get(inputs.design);
  if (args.others.size === 0 || !isSingle(args.cells(inputs.design) ?? [])) return design;
  for (const input of [inputs.kind, inputs.extraBefore, inputs.extraAfter, inputs.transition]) {
    const given = args.others.get(wordKey(input.name));
    if (given && input.parse(given.cells) !== input.default) {
      throw badInput(
        input.name,
        `contradicts a number as design, which means a plain stepped wedge. Give SWDESIGN(…) as design.`,
      );
    }
  }
  return design;
}

/** A list in text is neither a row nor a column, so its length must say whether it is by period or by cluster. */
function readSizes(args: Arguments, periods: number, clusters: number | undefined): Sizes {
  const sizes = args.get(inputs.size);
  const { length } = sizes[0];
  if (length === 1 || length !== clusters || !isSingle(args.cells(inputs.size) ?? [])) return sizes;
  if (length !== periods) return transposed(sizes);
  throw badInput(
    "size",
    `lists ${length} values, which could be by period or by cluster. Give them as a range: a row by period, or a column by cluster.`,
  );
}

function readSizeVariation(args: Arguments, sizes: Sizes): SizeVariation | undefined {
  if (!args.has(inputs.sizeCv)) args.refuse([inputs.sizeMethod], "needs size_cv");
  const cv = args.get(inputs.sizeCv);
  // Less than this changes nothing in eight digits.
  if (cv < 1e-4) return undefined;
  if (sizes.length > 1)
    throw badInput("size_cv", "contradicts size, which gives each cluster's own. Give the mean size with it.");
  return { cv, method: args.get(inputs.sizeMethod) };
}

function checkPeriods({ distribution, control = [] }: Outcome, periods: number, { time }: MeanModel): void {
  const name = distribution.mean.input;
  if (control.length > 1 && control.length !== periods)
    throw badInput(name, `has ${control.length} values; it needs one, or one for each of the ${periods} periods.`);
  if (time === "none" && control.some((value) => value !== control[0]))
    throw badInput(
      "time",
      `is none, but ${name} changes with the period, which would bias the effect. Use categorical.`,
    );
}

/** Anything in `fixed` is chosen by a search, and not read. */
export function readTrial(
  args: Arguments,
  fixed: { clusters?: number; size?: number; effect?: number } = {},
  stated?: StatedOutcome,
): StatedTrial {
  const design = readDesign(args);
  const clusters = clustersBySequence(design, fixed.clusters ? [fixed.clusters] : args.get(inputs.clusters));
  const sizes = fixed.size
    ? [[fixed.size]]
    : readSizes(args, design[0].length, fixed.clusters ? undefined : sum(clusters));
  if (fixed.clusters && sizes.length > 1)
    throw badInput(
      "size",
      "is given by cluster, but this function chooses the number of clusters. Give one size, or a row by period.",
    );
  const { groups } = withArms(layOut(design, clusters, sizes), args.get(arms));
  const sizeVariation = readSizeVariation(args, sizes);
  const { components, outcome, effect, model } = readModel(args, stated ?? readTrialOutcome(args), fixed.effect);
  const mean = readMeanModel(args);
  checkPeriods(outcome, design[0].length, mean);
  return { design, groups, components, mean, outcome, effect, model, sizeVariation };
}

/** For the functions that need an effect. */
export function readPlannedTrial(args: Arguments, fixed: { clusters?: number; size?: number } = {}): StatedTrial {
  const outcome = readTrialOutcome(args);
  return readTrial(args, { ...fixed, effect: readTrialEffect(args, outcome) }, outcome);
}

export function readTrialTest(args: Arguments, trial: StatedTrial): Test {
  return readTest(args, {
    treatedShare: (count) => treatedShare(trial, count),
    ...marginScale(trial.outcome),
  });
}
