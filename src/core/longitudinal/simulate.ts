import { isExplained } from "../errors";
import { type MixedFit, MixedFitter } from "../mixed/fit";
import { PeopleData } from "../mixed/people";
import { sampleOf } from "../mixed/sample";
import { knownStructure } from "../mixed/structures/by-visit";
import { changesStructure } from "../mixed/structures/changes";
import type { TimeScales } from "../mixed/structures/damped";
import { dot, mean, remembered, repeated, tabulate, zeros } from "../numerics/arrays";
import type { RandomStream } from "../numerics/random";
import { type Test, criticalValue } from "../power";
import { allocator } from "../simulation/allocation";
import { type Margin, binaryMargin, latentFactor } from "../simulation/copula";
import {
  type Runs,
  type SimulatedPower,
  checkSimulatedRows,
  countsAsRejection,
  simulatePower,
  testForSimulation,
} from "../simulation/runs";
import { type Job, type Steps, attempt } from "../steps";
import { designColumns, designRows, effectContrast, modelledExposure } from "./design-columns";
import { exposureMoments, fixedGroupShare } from "./exposure-moments";
import { fitCovariance } from "./covariance-fit";
import { timeScales } from "./visits";
import { longitudinalPower } from "./planning";
import { factorResponse, responseCovariance } from "./response-covariance";
import { type LongitudinalStudy, entryChangesWeights, isWithin, retentionOf } from "./study";

interface Person {
  exposure: number[];
  entry: number;
  prior: number;
}

/** Pilot rows are resampled; two fixed groups are allocated; any other exposure is a dichotomised normal. */
export function* peopleDraw(
  { exposure, times }: LongitudinalStudy,
  n: number,
): Steps<(random: RandomStream) => Person[]> {
  if (exposure.kind === "pilot") {
    const rows = allocator(
      exposure.people.map(() => 1),
      n,
      false,
    );
    return (random) =>
      rows(random).map((i) => ({
        exposure: exposure.people[i],
        entry: exposure.entry?.[i] ?? 0,
        prior: exposure.prior?.[i] ?? 0,
      }));
  }
  const size = times.length;
  const person = (random: RandomStream, statuses: number[]): Person => ({
    exposure: statuses,
    entry: exposure.entrySd && exposure.entrySd * random.normal(),
    prior: exposure.priorSd && exposure.priorSd * random.normal(),
  });
  const share = fixedGroupShare(exposure);
  if (share !== undefined) {
    const groups = allocator([1 - share, share], n, true);
    return (random) => groups(random).map((status) => person(random, repeated(size, status)));
  }
  const { mean: prevalence, covariance } = exposureMoments(exposure);
  const known = new Map<number, Margin>();
  const margins = prevalence.map((p) => remembered(known, p, () => binaryMargin(p)));
  const factor = yield* latentFactor(
    "rho_e",
    margins,
    (j, k) => covariance[j * size + k] / Math.sqrt(covariance[j * size + j] * covariance[k * size + k]),
  );
  const normals = zeros(size);
  return (random) =>
    tabulate(n, () => {
      factor.colour(random.fillNormal(normals));
      return person(
        random,
        margins.map((margin, j) => margin.valueAt(normals[j])),
      );
    });
}

/** The study's own covariance family, refitted; a matrix is refitted for scale alone. */
function* refit({ response, times }: LongitudinalStudy, data: PeopleData, scales: TimeScales): Steps<MixedFit> {
  const fitter = new MixedFitter(yield* sampleOf(data), "REML");
  if (response.kind !== "matrix") return yield* fitCovariance(response.kind, { fitter, scales, within: data.within });
  const known = knownStructure(responseCovariance(response, times));
  return yield* fitter.fit(data.within ? changesStructure(known) : known);
}

export function simulateLongitudinal(
  study: LongitudinalStudy,
  effect: number,
  n: number,
  test: Test,
  runs: Runs,
): Job<SimulatedPower, Float64Array> {
  const { times, response, exposure } = study;
  checkSimulatedRows("n × (r + 1)", n * times.length);
  const within = isWithin(study.model);
  const columns = designColumns(study, 0).length;
  const contrast = effectContrast(study);
  const meanEntry = exposure.kind === "pilot" && exposure.entry ? mean(exposure.entry) : 0;
  const entryMatters = entryChangesWeights(study);
  const scales = timeScales(
    Float64Array.from(times),
    times.slice(1).map((time, j) => time - times[j]),
    1,
  );
  if (entryMatters) scales.centre += meanEntry;

  return simulatePower(runs, function* () {
    const formulaPower = yield* longitudinalPower(study, effect, n, testForSimulation(test, effect));
    const drawPeople = yield* peopleDraw(study, n);
    const common = factorResponse(responseCovariance(response, times), response);
    const critical = criticalValue(test);

    function* drawData(random: RandomStream): Steps<PeopleData> {
      const data = new PeopleData(columns, within);
      for (const person of drawPeople(random)) {
        const retention = retentionOf(study, person.exposure[0]);
        const luck = random.uniform();
        const visits = retention.findLastIndex((share) => share > luck) + 1;
        if (visits < (within ? 2 : 1)) continue;
        const entry = entryMatters ? person.entry : 0;
        const factor = entry === 0 ? common : factorResponse(responseCovariance(response, times, entry), response);
        const errors = factor.colour(random.fillNormal(zeros(times.length))).subarray(0, visits);
        // The estimate's error does not depend on the coefficients, so the errors alone are fitted.
        data.addPerson(
          entry === 0 ? visits : `${visits} ${entry}`,
          () => ({ times: times.slice(0, visits).map((time) => time + entry) }),
          person.entry === 0 && person.prior === 0 ? person.exposure.join("") : undefined,
          () =>
            designRows(
              designColumns(study, person.entry - meanEntry),
              tabulate(visits, (j) => j),
              [modelledExposure(study, person.exposure, person.prior)],
            ),
          errors,
        );
        if (data.clusters % 64 === 0) yield;
      }
      return data;
    }

    return {
      formulaPower,
      *rejects(random: RandomStream): Steps<boolean | undefined> {
        const data = yield* drawData(random);
        const fit = yield* attempt(() => refit(study, data, scales));
        const unitVariance = isExplained(fit) ? undefined : fit.information.inverseForm(contrast);
        if (isExplained(fit) || unitVariance === undefined) return undefined;
        const estimate = effect + dot(contrast, fit.coefficients);
        return (
          countsAsRejection(estimate, effect, test) &&
          Math.abs(estimate) > critical * Math.sqrt(fit.scale * unitVariance)
        );
      },
    };
  });
}
