// One run of a study whose people are in no clusters. The estimate's error does not depend on the coefficients, so
// the errors alone are drawn and fitted.
import { combinedEstimate, combinedPlainly } from "../../analyses/mixed/combine";
import { DesignGroup } from "../../analyses/mixed/fast/design-group";
import { DropoutLikelihood, type FreeMeans, poolsDesigns } from "../../analyses/mixed/fast/dropout-likelihood";
import { evenGap } from "../../analyses/mixed/fast/whitener";
import { type MixedFit, MixedFitter } from "../../analyses/mixed/fit";
import type { DfMethod, Estimate } from "../../analyses/mixed/inference";
import type { Profile } from "../../analyses/mixed/likelihood";
import { PeopleData } from "../../analyses/mixed/people";
import { sampleOf } from "../../analyses/mixed/sample";
import type { Points } from "../../analyses/mixed/search";
import type { Structure } from "../../analyses/mixed/structure";
import { knownStructure } from "../../analyses/mixed/structures/by-visit";
import { changesStructure } from "../../analyses/mixed/structures/changes";
import type { TimeScales } from "../../analyses/mixed/structures/damped";
import { isExplained } from "../../errors";
import { mean, remembered, vectorOf, zeros } from "../../numerics/arrays";
import type { Cholesky } from "../../numerics/cholesky";
import type { Flat } from "../../numerics/flat-matrix";
import type { RandomStream } from "../../numerics/random";
import { Meter, WORK_BETWEEN_PAUSES } from "../../progress";
import { NormalPool } from "../../simulation/normal-pool";
import { type Steps, attempt } from "../../steps";
import { covarianceStructure, fitCovariance } from "../fit/covariance-fit";
import { timeScales } from "../fit/visits";
import { type Person, hasAlikeGroups, peopleDraw, personDesign, visitsDrawn } from "../people";
import { factorResponse, responseCovariance } from "../response-covariance";
import {
  type LongitudinalStudy,
  type ResponseDesign,
  entryChangesWeights,
  groupDesign,
  isByVisit,
  isWithin,
  retentionOf,
} from "../study";

export interface PeopleAnalysis {
  arms: number;
  contrast: number[];
  df: DfMethod | number;
  /** Whether a free covariance is estimated in each run: in place of any other, or only where rho is a matrix. */
  unstructured: "always" | boolean;
}

/** Up to this many visits, factorising W costs little. */
const MOST_DENSE_VISITS = 24;
const MOST_VISITS_FROM_TRUTH = 150;
/** The general fitter pools people with different X, which pays once there are this many for each entry of [X y]. */
const MOST_PEOPLE_PER_ENTRY = 4;
/** An arm is drawn through a NormalPool from this many people for each visit. */
const FEWEST_POOLED = 5;

/** Replaces each row by the change to the next, and leaves the last. */
function toChanges(rows: Flat, width: number): Flat {
  for (let i = 0; i + width < rows.length; i++) rows[i] = rows[i + width] - rows[i];
  return rows;
}

/** A person's arm and exposures as the binary digits of one number, while those fit; nothing if their X is their own. */
function keyOf({ exposure, arm, entry, prior }: Person): string | number | undefined {
  if (entry !== 0 || prior !== 0) return undefined;
  return exposure.length > 40 ? `${arm} ${exposure.join("")}` : exposure.reduce((key, status) => 2 * key + status, arm);
}

/**
 * The general fitter can be the quicker. It reduces a person to a row or two under CS and RS, and to pairs under AR1;
 * and where nobody drops out it has one large matrix too, with exact derivatives, but no use for even spacing.
 */
function suitsQuickFit(study: LongitudinalStudy, { unsplit: reduces, overlaps: inPairs, byLag }: Structure): boolean {
  const { times, model, exposure } = study;
  if (reduces && !hasAlikeGroups(exposure)) return false;
  if (times.length <= (reduces || inPairs ? 1 : 2) * MOST_DENSE_VISITS) return true;
  if (inPairs) return isByVisit(model);
  if (byLag && evenGap(times)) return true;
  const dropsOut = [0, 1].some((status) => new Set(retentionOf(study, status)).size > 1);
  return dropsOut && (!reduces || isByVisit(model));
}

function freeMeansOf({ model, exposure, baselineExposure }: LongitudinalStudy): FreeMeans | undefined {
  if (!isByVisit(model) || !hasAlikeGroups(exposure)) return undefined;
  return baselineExposure ? "everywhere" : "after baseline";
}

export class PeopleRun {
  private readonly within: boolean;
  private readonly entryMatters: boolean;
  private readonly meanEntry: number;
  private readonly scales: TimeScales;
  /** By exposure at baseline. */
  private readonly designs: ResponseDesign[];
  private readonly factors: Cholesky[];
  /** One for everyone, or one for each group with a covariance of its own. Left out where that is estimated freely. */
  private readonly structures: (Structure | undefined)[];
  private readonly likelihoods?: DropoutLikelihood[];
  private readonly starts: (Points | undefined)[] = [];
  /** The groups of those who stand for many, which every run meets again. */
  private readonly lasting = new Map<Person, DesignGroup>();
  private readonly errors: Float64Array;
  /** For those of a large group who stay to the end. */
  private readonly pool?: NormalPool;

  private constructor(
    private readonly study: LongitudinalStudy,
    n: number,
    private readonly analysis: PeopleAnalysis,
    private readonly drawPeople: (random: RandomStream) => Person[],
  ) {
    const { times, exposure, model } = study;
    const within = (this.within = isWithin(model));
    this.entryMatters = entryChangesWeights(study);
    this.meanEntry = exposure.kind === "pilot" && exposure.entry ? mean(exposure.entry) : 0;
    const gaps = times.slice(1).map((time, j) => time - times[j]);
    this.scales = timeScales(Float64Array.from(times), gaps, 1);
    if (this.entryMatters) this.scales.centre += this.meanEntry;
    this.designs = [0, 1].map((status) => groupDesign(study, status));
    this.factors = this.designs.map(({ response }) => factorResponse(responseCovariance(response, times), response));
    this.errors = zeros(times.length);
    this.structures = this.designs.slice(0, study.responseExposed ? 2 : 1).map(({ response }) => {
      if (analysis.unstructured === "always") return undefined;
      if (response.kind !== "matrix") return covarianceStructure(response.kind, this.scales, within);
      if (analysis.unstructured) return undefined;
      const known = knownStructure(responseCovariance(response, times));
      return within ? changesStructure(known) : known;
    });
    const [rows, columns] = [times.length - Number(within), analysis.contrast.length];
    const pooled = !hasAlikeGroups(exposure) && poolsDesigns(n, rows, columns);
    // A group skips the zeros of X, so with a mean at each visit it is the quicker even for one person.
    const designs = pooled ? "pooled" : hasAlikeGroups(exposure) || isByVisit(model) ? "grouped" : "loose";
    const areFew = hasAlikeGroups(exposure) || pooled || n <= MOST_PEOPLE_PER_ENTRY * rows * (columns + 1);
    if (hasAlikeGroups(exposure) && n > FEWEST_POOLED * analysis.arms * times.length)
      this.pool = new NormalPool(times.length);
    const freeMeans = freeMeansOf(study);
    const areSuited = this.structures.every((own) => own && (freeMeans || suitsQuickFit(study, own)));
    if (typeof analysis.df === "number" && areFew && areSuited)
      this.likelihoods = this.structures.map(() => new DropoutLikelihood(times, rows, columns, designs, freeMeans));
  }

  static *of(study: LongitudinalStudy, n: number, analysis: PeopleAnalysis): Steps<PeopleRun> {
    const run = new PeopleRun(study, n, analysis, yield* peopleDraw(study, n, analysis.arms));
    // That fit costs as much as one of as many people as visits, and would delay the first word of the time left.
    if (study.times.length > MOST_VISITS_FROM_TRUTH) return run;
    for (const status of run.likelihoods?.keys() ?? []) run.starts.push(yield* run.truePoints(status));
    return run;
  }

  /** Where the searches start: the fit to a sample whose covariance is exactly the true one. */
  private *truePoints(status: number): Steps<Points | undefined> {
    const [{ times }, structure] = [this.study, this.structures[status] as Structure];
    const rows = times.length - Number(this.within);
    const exact = new DropoutLikelihood(times, rows, 0, "grouped");
    const nobody = new DesignGroup(zeros(0), rows);
    for (const errors of this.factors[status].columns())
      exact.addToGroup(nobody, this.within ? toChanges(errors, 1) : errors, rows);
    return (yield* exact.fit(structure))?.points;
  }

  /** Gives nothing if the fit fails. Should the quick fitter be in doubt, the general one draws the same study again. */
  *estimate(random: RandomStream): Steps<Estimate | undefined> {
    const { contrast, df } = this.analysis;
    const quick = this.likelihoods && (yield* this.quickFits(random, this.likelihoods));
    if (quick) return yield* combinedPlainly(quick, contrast, df as number);
    const fits = yield* attempt(() => this.generalFits(random.again()));
    return isExplained(fits) ? undefined : yield* combinedEstimate(fits, contrast, df);
  }

  /** The number of visits; 0 if those say nothing. */
  private drawVisits(random: RandomStream, person: Person): number {
    const visits = visitsDrawn(random, this.designs[person.exposure[0]].retention);
    return visits < (this.within ? 2 : 1) ? 0 : visits;
  }

  /** Gives the normals in `errors` this person's covariance. */
  private colour({ exposure, entry }: Person): void {
    const { response, times } = this.designs[exposure[0]];
    const factor =
      this.entryMatters && entry !== 0
        ? factorResponse(responseCovariance(response, times, entry), response)
        : this.factors[exposure[0]];
    factor.colour(this.errors);
  }

  private designOf(person: Person): Flat {
    const { arms, contrast } = this.analysis;
    const design = personDesign(this.study, person, this.errors.length, arms, this.meanEntry);
    return this.within ? toChanges(design, contrast.length).subarray(0, -contrast.length) : design;
  }

  private *quickFits(random: RandomStream, likelihoods: DropoutLikelihood[]): Steps<Profile[] | undefined> {
    const people = this.drawPeople(random);
    const size = this.errors.length;
    for (const likelihood of likelihoods) likelihood.clear();
    const batch = Math.ceil(
      WORK_BETWEEN_PAUSES / (size * (size + 50) * (people[0].isShared ? 1 : this.analysis.contrast.length ** 2)),
    );
    for (let from = 0; from < people.length; from += batch) {
      if (from > 0) yield;
      this.addPeople(random, people, from, Math.min(people.length, from + batch), likelihoods);
    }
    const fits: Profile[] = [];
    for (const [status, likelihood] of likelihoods.entries()) {
      const fit = yield* likelihood.fit(this.structures[status] as Structure, this.starts[status]);
      if (!fit) return undefined;
      fits.push(fit);
    }
    return fits;
  }

  private addPeople(
    random: RandomStream,
    people: Person[],
    from: number,
    to: number,
    likelihoods: DropoutLikelihood[],
  ): void {
    const { errors, pool } = this;
    for (let i = from; i < to; i++) {
      const person = people[i];
      const visits = this.drawVisits(random, person);
      if (pool && visits === errors.length) pool.draw(random);
      else if (visits > 0) {
        random.fillNormal(errors);
        this.addDrawn(person, visits, 1, likelihoods);
      }
      if (pool && (i + 1 === people.length || person !== people[i + 1])) this.addPool(pool, person, likelihoods);
    }
  }

  private addPool(pool: NormalPool, person: Person, likelihoods: DropoutLikelihood[]): void {
    pool.empty(this.errors, (count) => this.addDrawn(person, this.errors.length, count, likelihoods));
  }

  private addDrawn(person: Person, visits: number, count: number, likelihoods: DropoutLikelihood[]): void {
    const { errors, within } = this;
    this.colour(person);
    if (within) toChanges(errors, 1);
    const likelihood = likelihoods[likelihoods.length > 1 ? person.exposure[0] : 0];
    const seen = within ? visits - 1 : visits;
    if (person.isShared) likelihood.addToGroup(this.groupOf(person), errors, seen, count);
    else likelihood.addAlone(this.designOf(person), errors, seen);
  }

  private groupOf(person: Person): DesignGroup {
    const rows = this.errors.length - Number(this.within);
    return remembered(this.lasting, person, () => new DesignGroup(this.designOf(person), rows));
  }

  private *generalFits(random: RandomStream): Steps<MixedFit[]> {
    const { study, within, scales, errors, meanEntry } = this;
    const [{ times }, { arms, contrast }] = [study, this.analysis];
    const samples = this.structures.map(() => new PeopleData(contrast.length, within));
    const meter = new Meter();
    for (const person of this.drawPeople(random)) {
      const visits = this.drawVisits(random, person);
      if (visits === 0) continue;
      random.fillNormal(errors);
      this.colour(person);
      const entry = this.entryMatters ? person.entry : 0;
      samples[samples.length > 1 ? person.exposure[0] : 0].addPerson(
        entry === 0 ? visits : `${visits} ${entry}`,
        () => ({ times: times.slice(0, visits).map((time) => time + entry) }),
        keyOf(person),
        () => personDesign(study, person, visits, arms, meanEntry),
        vectorOf(visits, (j) => errors[j]),
      );
      if (meter.isDue(times.length * (times.length * (entry === 0 ? 1 : times.length) + contrast.length + 200))) yield;
    }
    const fits: MixedFit[] = [];
    for (const [status, data] of samples.entries()) {
      const setting = { fitter: new MixedFitter(yield* sampleOf(data), "REML"), scales, within, shared: times };
      const [{ kind }, structure] = [this.designs[status].response, this.structures[status]];
      fits.push(
        yield* kind === "matrix" && structure
          ? setting.fitter.fit(structure)
          : fitCovariance(kind === "matrix" || !structure ? "UN" : kind, setting),
      );
    }
    return fits;
  }
}
