import { MixedData } from "../../analyses/mixed/data";
import { type MixedFit, MixedFitter } from "../../analyses/mixed/fit";
import { type Planned, forecast } from "../../analyses/mixed/forecast";
import type { PeopleData } from "../../analyses/mixed/people";
import { sampleOf } from "../../analyses/mixed/sample";
import type { Criterion } from "../../analyses/mixed/structure";
import { checkCovariatesDistinct, checkSeveralClusters } from "../../data-rows";
import { InputError, badInput } from "../../errors";
import { type Steps, attempt } from "../../steps";
import { type CovarianceKind, isByVisit, isWithin } from "../study";
import { fitCovariance } from "./covariance-fit";
import type { FittedMean } from "./mean-model";
import { checkedShared } from "./visits";

export interface CovarianceFit {
  kind: CovarianceKind;
  fit: MixedFit;
  logLikelihood: number;
  aic: number;
}

/** With so many different schedules, a first search on a few of them saves most steps. */
const [MANY_SCHEDULES, ONE_IN] = [20_000, 19];

function someOf({ blocks, columns, within }: PeopleData): MixedData {
  const some = new MixedData(columns);
  for (let i = 0; i < blocks.length; i += ONE_IN) {
    some.blocks.push(blocks[i]);
    for (const { outcomes } of blocks[i].groups)
      some.observations += outcomes.length * (outcomes[0].length - Number(within));
  }
  return some;
}

function checkEffects(mean: FittedMean, { sample }: MixedFitter): void {
  const lost = mean
    .effects()
    .findIndex(({ contrast }) => sample.ordinary.information.inverseForm(contrast) === undefined);
  if (lost < 0) return;
  const { model, arms } = mean;
  const reason = isByVisit(model)
    ? "a visit that it needs lacks treated or control outcomes"
    : isWithin(model)
      ? `treatment does not change enough within people. Use model ${model.replace("-within", "")}`
      : "treatment does not vary enough to be told apart from time";
  throw new InputError(
    `The ${model} effect${arms.length > 1 ? ` of "${arms[lost].label}"` : ""} cannot be estimated: ${reason}.`,
    { input: "treatment" },
  );
}

/** Checks the mean against the data, and gives the function that fits it under any covariance. `kinds` are those to expect. */
export function* covarianceFitter(
  mean: FittedMean,
  criterion: Criterion,
  kinds: readonly CovarianceKind[] = [],
): Steps<(kind: CovarianceKind) => Steps<CovarianceFit>> {
  const { rows, visits, model, arms } = mean;
  checkSeveralClusters(rows.cluster, "subject");
  const within = isWithin(model);
  const data = yield* mean.data();
  const planned: Record<CovarianceKind, Planned> = {
    CS: { parameters: 1, reducedRows: 1 },
    RS: { parameters: 3, reducedRows: 2 },
    AR1: { parameters: 1, reducedRows: within ? undefined : 8 },
    // A costly Hessian is taken from a few people, and each of UN's slopes is one element.
    DEX: { parameters: visits.most > 30 ? 0 : 2 },
    UN: { parameters: visits.most * 2 },
  };
  forecast(
    data,
    kinds.map((kind) => planned[kind]),
    false,
  );
  const rough =
    data.blocks.length > MANY_SCHEDULES ? new MixedFitter(yield* sampleOf(someOf(data)), criterion) : undefined;
  const fitter = new MixedFitter(yield* sampleOf(data), criterion, rough);
  const { information } = fitter.sample.ordinary;
  // A covariate that is aliased makes the effect so too, and is then the true cause.
  checkCovariatesDistinct(
    information,
    mean.count,
    rows.covariates,
    `${within ? "subject, " : ""}time${arms.length > 0 ? ", treatment" : ""}`,
  );
  checkEffects(mean, fitter);
  return function* (kind: CovarianceKind): Steps<CovarianceFit> {
    if (!visits.gapsVary && (kind === "DEX" || kind === "RS"))
      throw badInput("covariance", `${kind} needs three visits, or two whose gap varies.`);
    const shared = kind === "UN" ? checkedShared(visits, "covariance UN") : undefined;
    const setting = { fitter, scales: visits.scales, within, shared };
    if (rough && kind !== "UN") yield* attempt(() => fitCovariance(kind, { ...setting, fitter: rough }));
    const fit = yield* fitCovariance(kind, setting);
    return {
      kind,
      fit,
      logLikelihood: -fit.deviance / 2,
      aic: fit.deviance + 2 * (information.rank + fit.point.length + 1),
    };
  };
}
