import { binaryVariance, treatmentSdForIcc } from "../../core/cluster/components";
import { type Sizes, clustersBySequence, layOut } from "../../core/cluster/layout";
import type { Components, Design, MeanModel, Trial } from "../../core/cluster/trial";
import { InputError } from "../../core/errors";
import { sum } from "../../core/numerics/arrays";
import type { Arguments } from "../arguments";
import { isSingle, transposed, wordKey } from "../../tables/cells";
import * as inputs from "./inputs";

function readVariance(args: Arguments): number {
  if (args.oneOf(inputs.variance, inputs.controlRisk) !== inputs.controlRisk) return args.get(inputs.variance);
  return binaryVariance(args.get(inputs.controlRisk), args.optional(inputs.effect) ?? 0);
}

/** `variance` is given by a search over the risk difference. */
export function readComponents(args: Arguments, variance: number = readVariance(args)): Components {
  const components: Components = {
    variance,
    icc: args.get(inputs.icc),
    cac: args.get(inputs.cac),
    correlation: args.get(inputs.correlation),
    treatmentSd: 0,
    treatmentCorrelation: args.get(inputs.treatmentCorrelation),
    iac: args.get(inputs.iac),
    churn: args.get(inputs.churn),
    iacDecay: args.get(inputs.iacDecay),
  };
  if (components.treatmentCorrelation !== 0 && components.correlation === "decay")
    throw new InputError("treatment_corr is for correlation nested, but correlation is decay.");
  const iccTreated = args.optional(inputs.iccTreated);
  components.treatmentSd =
    iccTreated === undefined ? args.get(inputs.treatmentSd) : treatmentSdForIcc(components, iccTreated);
  // SWICC's block holds both, in agreement.
  if (
    args.has(inputs.treatmentSd) &&
    Math.abs(args.get(inputs.treatmentSd) - components.treatmentSd) > 1e-7 * Math.sqrt(variance)
  )
    args.oneOf(inputs.iccTreated, inputs.treatmentSd);
  return components;
}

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
      throw new InputError(
        `${input.name} contradicts a number as design, which means a plain stepped wedge. Give SWDESIGN(…) as design.`,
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
  throw new InputError(
    `size lists ${length} values, which could be by period or by cluster. Give them as a range: a row by period, or a column by cluster.`,
  );
}

/** Anything in `fixed` is chosen by a search, and not read. */
export function readTrial(args: Arguments, fixed: { clusters?: number; size?: number; variance?: number } = {}): Trial {
  const design = readDesign(args);
  const clusters = clustersBySequence(design, fixed.clusters ? [fixed.clusters] : args.get(inputs.clusters));
  const sizes = fixed.size
    ? [[fixed.size]]
    : readSizes(args, design[0].length, fixed.clusters ? undefined : sum(clusters));
  if (fixed.clusters && sizes.length > 1)
    throw new InputError(
      "size is given by cluster, but this function chooses the number of clusters. Give one size, or a row by period.",
    );
  return {
    design,
    groups: layOut(design, clusters, sizes).groups,
    components: readComponents(args, fixed.variance),
    mean: readMeanModel(args),
  };
}
