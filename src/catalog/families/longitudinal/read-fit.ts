import { badInput } from "../../../core/errors";
import { exposureHistory } from "../../../core/longitudinal/fit/exposure-history";
import { type Arm, FittedMean } from "../../../core/longitudinal/fit/mean-model";
import { type Visits, usualOrigin, visitsOf } from "../../../core/longitudinal/fit/visits";
import { type LongitudinalModel, type MeanDesign, isByVisit, isCumulative } from "../../../core/longitudinal/study";
import { countBelow, extent, vectorOf } from "../../../core/numerics/arrays";
import { mapEach } from "../../../core/progress";
import { noteOn } from "../../../core/remarks";
import type { Steps } from "../../../core/steps";
import type { DataTable } from "../../../tables/data-table";
import { loneArmNotes } from "../../../tables/slips";
import { analysis } from "../../analysis-input";
import type { Arguments } from "../../arguments";
import type { VisitData } from "./fit-baseline";
import * as inputs from "./fit-inputs";
import { readBaselineExposure } from "./read-study";

const MOST_ARMS = 20;

function* armsOf(table: DataTable): Steps<Arm[]> {
  const { codes, labels } = yield* table.readArms("treatment");
  if (labels.length > MOST_ARMS)
    throw badInput("treatment", `has ${labels.length} labels; the limit is ${MOST_ARMS} arms.`);
  if (codes.every((code) => code === codes[0]))
    throw badInput("treatment", `has no variation: it is ${labels[codes[0]]} in every row.`);
  const arms = labels.slice(1).map((label) => ({ label, exposure: new Float64Array(codes.length) }));
  codes.forEach((code, row) => code > 0 && (arms[code - 1].exposure[row] = 1));
  return arms;
}

/** For how long people had been exposed at the first of `all` visits, where no visit that is fitted is a baseline. */
function timeBeforeFirst(all: Visits, fitted: Visits): number {
  const first = extent(all.time)[0];
  if (first < extent(fitted.time)[0]) return 0;
  return first > 0 && usualOrigin(all) === 0 ? first : all.scales.typicalGap;
}

/** Exposure builds up at a visit whose outcome is missing too, so it is added up before those rows are dropped. */
function* accumulatedArms(
  table: DataTable,
  design: Omit<MeanDesign, "times">,
  afterBaseline: Visits | undefined,
): Steps<Arm[]> {
  const all = yield* table.withIncompleteRows();
  const visits = yield* visitsOf(yield* all.readFactor("subject"), yield* all.readTimes("time"), all.sourceRows);
  const lead = afterBaseline && !design.baselineExposure ? timeBeforeFirst(visits, afterBaseline) : 0;
  const arms: Arm[] = [];
  const rows = yield* mapEach(table.places, (place) => countBelow(all.places, place));
  for (const { label, exposure } of yield* armsOf(all)) {
    const { accumulated, incomplete } = yield* exposureHistory(visits, exposure, design, lead);
    const lacking = `${incomplete} of the people lack the exposure at a visit, which was taken to be that of their next one.`;
    if (incomplete > 0 && arms.length === 0) table.notes.push(noteOn("treatment", lacking));
    arms.push({ label, exposure: vectorOf(rows.length, (i) => accumulated[rows[i]]) });
  }
  return arms;
}

function readModel(args: Arguments): LongitudinalModel {
  const model = args.get(inputs.model);
  const implied = isByVisit(model) ? "visit" : "linear";
  if (args.has(inputs.mean) && args.get(inputs.mean) !== implied) {
    throw badInput(
      "mean",
      `is ${args.get(inputs.mean)}, but with treatment the mean is that of model ${model}, which is ${implied === "visit" ? "free at each visit" : "linear in time"}. Choose the model, and leave mean out.`,
    );
  }
  return model;
}

/** A within model's own likelihood has no total variance in it, so for planning `betweenPeople` fits its counterpart. */
export function* readMean(
  args: Arguments,
  { table, rows, visits, hasBaseline }: VisitData,
  betweenPeople: boolean,
): Steps<FittedMean> {
  const isMmrm = !args.has(inputs.mean) && args.get(analysis) === "mmrm";
  if (!table.has("treatment"))
    return new FittedMean(rows, visits, [], {
      model: args.get(inputs.mean) === "visit" || isMmrm ? "final" : "level",
      baselineExposure: true,
    });
  const given = readModel(args);
  if (!hasBaseline) args.infer(inputs.baseline, "none");
  if (!hasBaseline && given === "change" && !betweenPeople)
    throw badInput(
      "model",
      "is change, which starts from a baseline visit, but baseline is none.",
      "Use model final, with the baseline as a covariate or the change as the outcome; or set baseline to first.",
    );
  const model = betweenPeople ? (given.replace("-within", "") as LongitudinalModel) : given;
  const design = { model, baselineExposure: readBaselineExposure(args, given) };
  const arms = isCumulative(model)
    ? yield* accumulatedArms(table, design, hasBaseline ? undefined : visits)
    : yield* armsOf(table);
  table.notes.push(...loneArmNotes(yield* table.readArms("treatment"), rows.cluster));
  return new FittedMean(rows, visits, arms, design, hasBaseline);
}
