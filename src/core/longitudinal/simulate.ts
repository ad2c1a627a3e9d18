import { InputError, isExplained } from "../errors";
import { combinedEstimate } from "../mixed/combine";
import { type MixedFit, MixedFitter } from "../mixed/fit";
import type { DfMethod } from "../mixed/inference";
import { PeopleData } from "../mixed/people";
import { sampleOf } from "../mixed/sample";
import { knownStructure } from "../mixed/structures/by-visit";
import { changesStructure } from "../mixed/structures/changes";
import { mean, zeros } from "../numerics/arrays";
import type { RandomStream } from "../numerics/random";
import {
  type Runs,
  type SimulatedPower,
  checkSimulatedRows,
  judge,
  simulatePower,
  testForSimulation,
} from "../simulation/runs";
import type { Group } from "../solve";
import { type Job, type Steps, attempt } from "../steps";
import { type Test, armCount } from "../test";
import { MOST_UNSTRUCTURED, type Setting, fitCovariance } from "./covariance-fit";
import { firstArmContrast, peopleDraw, personDesign, visitsDrawn } from "./draw";
import { type LongitudinalTest, dfWith, fixedGroups, longitudinalPower } from "./planning";
import { factorResponse, responseCovariance } from "./response-covariance";
import { clusteredRun } from "./simulate-clusters";
import { type LongitudinalStudy, type ResponseDesign, entryChangesWeights, groupDesign, isWithin } from "./study";
import { timeScales } from "./visits";

export interface SimulatedTest extends Test {
  df: LongitudinalTest["df"] | DfMethod;
  /** Whether a matrix as rho is estimated in each run, and not taken as known up to scale. */
  unstructured: boolean;
}

/** Draws one study, and fits it: once, or once for each group with a covariance of its own. */
type Run = (random: RandomStream) => Steps<MixedFit[]>;

function refit({ response, times }: ResponseDesign, setting: Setting, unstructured: boolean): Steps<MixedFit> {
  if (response.kind !== "matrix") return fitCovariance(response.kind, setting);
  if (unstructured) return fitCovariance("UN", { ...setting, shared: times });
  const known = knownStructure(responseCovariance(response, times));
  return setting.fitter.fit(setting.within ? changesStructure(known) : known);
}

function* peopleRun(study: LongitudinalStudy, n: number, test: SimulatedTest, columns: number): Steps<Run> {
  const { times, exposure } = study;
  const [within, arms, entryMatters] = [isWithin(study.model), armCount(test), entryChangesWeights(study)];
  const meanEntry = exposure.kind === "pilot" && exposure.entry ? mean(exposure.entry) : 0;
  const scales = timeScales(
    Float64Array.from(times),
    times.slice(1).map((time, j) => time - times[j]),
    1,
  );
  if (entryMatters) scales.centre += meanEntry;
  const designs = [0, 1].map((status) => groupDesign(study, status));
  const factors = designs.map(({ response }) => factorResponse(responseCovariance(response, times), response));
  const drawPeople = yield* peopleDraw(study, n, arms);

  return function* (random: RandomStream): Steps<MixedFit[]> {
    const samples = designs.slice(0, study.responseExposed ? 2 : 1).map(() => new PeopleData(columns, within));
    let drawn = 0;
    for (const person of drawPeople(random)) {
      const status = person.exposure[0];
      const { response, retention } = designs[status];
      const visits = visitsDrawn(random, retention);
      if (visits < (within ? 2 : 1)) continue;
      const entry = entryMatters ? person.entry : 0;
      const factor =
        entry === 0 ? factors[status] : factorResponse(responseCovariance(response, times, entry), response);
      // The estimate's error does not depend on the coefficients, so the errors alone are fitted.
      samples[study.responseExposed ? status : 0].addPerson(
        entry === 0 ? visits : `${visits} ${entry}`,
        () => ({ times: times.slice(0, visits).map((time) => time + entry) }),
        person.entry === 0 && person.prior === 0 ? keyOf(person) : undefined,
        () => personDesign(study, person, visits, arms, meanEntry),
        factor.colour(random.fillNormal(zeros(times.length))).subarray(0, visits),
      );
      if (++drawn % 64 === 0) yield;
    }
    const fits: MixedFit[] = [];
    for (const [status, data] of samples.entries())
      fits.push(
        yield* refit(
          designs[status],
          { fitter: new MixedFitter(yield* sampleOf(data), "REML"), scales, within },
          test.unstructured,
        ),
      );
    return fits;
  };
}

/** A person's arm and exposures as the binary digits of one number, while those fit. */
function keyOf({ exposure, arm }: { exposure: number[]; arm: number }): string | number {
  return exposure.length > 40 ? `${arm} ${exposure.join("")}` : exposure.reduce((key, status) => 2 * key + status, arm);
}

export function simulateLongitudinal(
  study: LongitudinalStudy,
  effect: number,
  n: number,
  test: SimulatedTest,
  runs: Runs,
): Job<SimulatedPower, Float64Array> {
  const { times, response } = study;
  checkSimulatedRows("n × (r + 1)", n * times.length);
  if (test.unstructured && response.kind === "matrix" && !study.clusters && times.length > MOST_UNSTRUCTURED)
    throw new InputError(
      `r is ${times.length - 1}, but a matrix as rho can be estimated for at most ${MOST_UNSTRUCTURED} visits. Leave df and covariance out to take it as known.`,
    );
  const method = test.df === "satterthwaite" || test.df === "kenward-roger" ? test.df : undefined;
  const planned = { ...testForSimulation(test, effect), df: method ? "t" : test.df } as LongitudinalTest;
  const contrast = firstArmContrast(study, armCount(test));

  return simulatePower(runs, function* () {
    const formulaPower = yield* longitudinalPower(study, effect, n, planned);
    const df = dfWith(study, n, planned);
    const rejects = judge(effect, test, method ? undefined : df);
    const clustered = study.clusters && clusteredRun(study, fixedGroups(study, test) as Group[], n, contrast.length);
    const run: Run = clustered
      ? function* (random) {
          return [yield* clustered(random)];
        }
      : yield* peopleRun(study, n, test, contrast.length);
    return {
      formulaPower,
      *rejects(random: RandomStream): Steps<boolean | undefined> {
        const fits = yield* attempt(() => run(random));
        const result = isExplained(fits) ? undefined : yield* combinedEstimate(fits, contrast, method ?? df);
        return result && result.se > 0 ? rejects(effect + result.estimate, result.se, result.df) : undefined;
      },
    };
  });
}
