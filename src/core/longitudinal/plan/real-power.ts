// The power of a longitudinal study's planned analysis. Fixed groups have an engine of their own, in ../arms. Where
// exposure changes or people enter differently, the analysis is a mixed model with Kenward and Roger's test.
import { ANALYSES, type Analysis } from "../../analyses/analysis";
import { type MixedPieces, type MixedPlan, kenwardRogerError, knownVariance } from "../../analyses/power/mixed-power";
import { badInput } from "../../errors";
import { mean, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { type Flat, differenced, leading } from "../../numerics/flat-matrix";
import { RandomStream } from "../../numerics/random";
import { powerOf } from "../../power";
import type { Steps } from "../../steps";
import { type Test, armCount } from "../../test";
import { shown } from "../../words";
import { armsAnalyses } from "../arms/analyses";
import { armsFormula } from "../arms/real-power";
import { asArms } from "../arms/study";
import { MOST_UNSTRUCTURED } from "../fit/covariance-fit";
import { type Person, firstArmContrast, peopleDraw, personDesign, visitsDrawn } from "../people";
import { covarianceSlopes, responseCovariance } from "../response-covariance";
import { type LongitudinalStudy, entryChangesWeights, groupDesign, isByVisit, isWithin, retentionOf } from "../study";
import { dfWith, unitVariance } from "./planning";

/** About this many people are drawn, as several studies where the study is smaller, to see how its design varies by chance. */
const PEOPLE_DRAWN = 300;
/** With more visits than this, the covariance is estimated so well that the test is the t on the people. */
const MOST_VISITS = 40;

export function longitudinalAnalyses(study: LongitudinalStudy, test: Test): Analysis[] {
  const arms = asArms(study, 0, armCount(test));
  if (arms) return armsAnalyses(arms, test);
  const canBeFree = study.times.length <= MOST_UNSTRUCTURED;
  if (study.clusters) return [];
  return [
    ...(isByVisit(study.model) && canBeFree ? [ANALYSES.mmrm] : []),
    ...(canBeFree || study.response.kind !== "matrix" ? [{ ...ANALYSES.mixed, df: "kenward-roger" } as const] : []),
  ];
}

function drawnPlan(
  study: LongitudinalStudy,
  analysis: Analysis,
  arms: number,
  people: Person[],
  count: number,
  random: RandomStream,
): MixedPlan {
  const { times, model, exposure } = study;
  const [contrast, first] = [firstArmContrast(study, arms), Number(isWithin(model))];
  const meanEntry = exposure.kind === "pilot" && exposure.entry ? mean(exposure.entry) : 0;
  const slopesOf = (status: number, entry: number): Flat[] => {
    const { response } = groupDesign(study, status);
    const kind = analysis.model === "mmrm" || response.kind === "matrix" ? "UN" : response.kind;
    const own = covarianceSlopes(
      kind,
      response,
      times.map((time) => time + entry),
      responseCovariance(response, times, entry),
    );
    return first ? own.map((shape) => differenced(shape, times.length)) : own;
  };
  const statuses = study.responseExposed ? [0, 1] : [0];
  const common = statuses.map((status) => slopesOf(status, 0));
  const pieces = people.flatMap((person): MixedPieces[] => {
    const rows = visitsDrawn(random, retentionOf(study, person.exposure[0])) - first;
    if (rows < 1) return [];
    const design = personDesign(study, person, times.length, arms, meanEntry);
    const entry = (j: number, a: number): number =>
      design[(j + first) * contrast.length + a] - first * design[j * contrast.length + a];
    const own = statuses.length > 1 ? person.exposure[0] : 0;
    const slopes = entryChangesWeights(study) && person.entry !== 0 ? slopesOf(own, person.entry) : common[own];
    const shapes = statuses.flatMap((status) =>
      status === own ? slopes.map((shape) => leading(shape, rows)) : common[status].map(() => zeros(rows * rows)),
    );
    return [{ count, shapes, columns: vectorOf(rows * contrast.length, (i) => entry(i % rows, Math.floor(i / rows))) }];
  });
  return { pieces, contrast, variances: common.flatMap((own) => own.map((_, k) => Number(k === 0))) };
}

/** The large-sample variance is exact. Drawn studies say only how far a real one's strays from it, and its df. */
function* kenwardRogerPower(
  study: LongitudinalStudy,
  effect: number,
  n: number,
  analysis: Analysis,
  test: Test,
): Steps<number> {
  const [variance, arms] = [(yield* unitVariance(study, test)) / n, armCount(test)];
  const ownDf = dfWith(study, n, { ...test, df: "t" });
  if (study.times.length > MOST_VISITS) return powerOf(effect, Math.sqrt(variance), ownDf, test);
  const size = Math.min(Math.round(n), PEOPLE_DRAWN);
  const drawPeople = yield* peopleDraw(study, size, arms);
  const plans = tabulate(Math.ceil(PEOPLE_DRAWN / size), (set) => {
    const random = new RandomStream(0, set);
    return drawnPlan(study, analysis, arms, drawPeople(random), n / size, random);
  });
  const together =
    plans.length * (yield* knownVariance({ ...plans[0], pieces: plans.flatMap(({ pieces }) => pieces) }));
  const variances: number[] = [];
  for (const plan of plans) variances.push(yield* knownVariance(plan));
  const usual = variances.indexOf(variances.toSorted((a, b) => a - b)[variances.length >> 1]);
  if (variances[usual] === Infinity)
    throw badInput("n", `is ${shown(n)}, too few for the effect to be estimated in most studies.`);
  const { inflation, df } = yield* kenwardRogerError(plans[usual]);
  return mean(
    variances.map((own) =>
      own < Infinity ? powerOf(effect, Math.sqrt((inflation * variance * own) / together), df, test) : 0,
    ),
  );
}

export function* analysedPower(
  study: LongitudinalStudy,
  effect: number,
  n: number,
  analysis: Analysis,
  test: Test,
): Steps<number> {
  const arms = asArms(study, effect, armCount(test));
  if (!arms) return yield* kenwardRogerPower(study, effect, n, analysis, test);
  // This refuses an effect that cannot be estimated, in the study's own terms.
  yield* unitVariance(study, test);
  return (yield* armsFormula(arms, n, analysis, test)) as number;
}
