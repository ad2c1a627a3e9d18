// A simulated study of fixed groups. Each outcome has exactly its planned distribution, and a normal copula with a
// part for each level gives it the planned correlations.
import { badInput } from "../../errors";
import { addScaled, mean, sum, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { symmetric } from "../../numerics/flat-matrix";
import type { RandomStream } from "../../numerics/random";
import { GAUSSIAN } from "../../outcomes/distributions";
import { Meter } from "../../progress";
import { type Margin, drawableFactor, latentCorrelation } from "../../simulation/copula";
import { checkSimulatedRows } from "../../simulation/runs";
import type { Steps } from "../../steps";
import { shown, significant } from "../../words";
import { visitsDrawn } from "../people";
import { type ArmVisit, type ArmsStudy, type Covariate, hasCovariate, shapeAt } from "./study";
import { type UnitKind, unitKinds } from "./units";

/** One person; or, where one visit and no covariate tell them apart, all of an arm in a cluster. */
export interface Drawn {
  arm: number;
  subcluster: number;
  people: number;
  /** At the visits attended: their outcome, or their mean. */
  values: Float64Array;
  /** The sum of squares about that mean. */
  squares: number;
  covariates: Record<Covariate["level"], number>;
}

export interface DrawnUnit {
  isCluster: boolean;
  drawn: Drawn[];
}

type UnitDraw = (random: RandomStream, sizes: number[]) => Drawn[];

const NO_COVARIATES = { person: 0, subcluster: 0, cluster: 0 };
const LEVELS = ["cluster", "subcluster", "person"] as const;

/** The covariance at one level, covariates included. Only a cluster's reaches from one arm to another. */
function levelCovariance(study: ArmsStudy, level: Covariate["level"], one: ArmVisit, other: ArmVisit): number {
  if (level !== "cluster" && one.arm !== other.arm) return 0;
  const loadings = study.covariates.find((covariate) => covariate.level === level)?.loadings;
  const explained = loadings ? loadings[one.arm][one.visit] * loadings[other.arm][other.visit] : 0;
  if (level === "person")
    return explained + study.arms[one.arm].person[one.visit * study.plan.times.length + other.visit];
  return (
    explained +
    sum(study.effects.map((effect) => (effect.level === level ? effect.variance * shapeAt(effect, one, other) : 0)))
  );
}

function varianceAt(study: ArmsStudy, cell: ArmVisit): number {
  return sum(LEVELS.map((level) => levelCovariance(study, level, cell, cell)));
}

/** A count is drawn for the whole of its follow-up, and then given as a rate. */
function* marginAt(study: ArmsStudy, cell: ArmVisit): Steps<Margin> {
  const { distribution, followUp = 1 } = study.plan.outcome;
  const level = study.arms[cell.arm].levels[cell.visit];
  // Rounding error must not take a Poisson count's dispersion below 1.
  const dispersion = significant((followUp * varianceAt(study, cell)) / level.variance, 12);
  const margin = distribution.margins(distribution.hasFixedVariance ? 1 : dispersion)(level.mean * followUp);
  return "series" in margin ? margin : yield* margin;
}

function* personByPerson(study: ArmsStudy, { members }: UnitKind): Steps<UnitDraw> {
  const { times, clustering, outcome } = study.plan;
  const cells = members.flatMap(({ arm }) => times.map((_, visit) => ({ arm, visit })));
  const margins: Margin[] = [];
  for (const cell of cells) margins.push(yield* marginAt(study, cell));
  const sds = cells.map((cell) => Math.sqrt(varianceAt(study, cell)));
  const normal = GAUSSIAN.margins(1)(0) as Margin;
  let outer = zeros(cells.length ** 2);
  // The normals' covariance at each level is what it adds to that of the levels outside it.
  const parts = LEVELS.map((level, depth) => {
    const inputs = level === "person" ? "rho and r2" : `icc, cac and r2_${level}`;
    const cumulative = symmetric(cells.length, (j, k) => {
      if (level !== "cluster" && cells[j].arm !== cells[k].arm) return outer[j * cells.length + k];
      const shared = sum(LEVELS.slice(0, depth + 1).map((own) => levelCovariance(study, own, cells[j], cells[k])));
      return level === "person" && j === k
        ? 1
        : latentCorrelation(inputs, margins[j], margins[k], shared / (sds[j] * sds[k]));
    });
    const loadings = study.covariates.find((covariate) => covariate.level === level)?.loadings;
    const onCovariate = cells.map(({ arm, visit }, j) =>
      loadings ? latentCorrelation(inputs, normal, margins[j], loadings[arm][visit] / sds[j]) : 0,
    );
    const rest = symmetric(cells.length, (j, k) =>
      level !== "cluster" && cells[j].arm !== cells[k].arm
        ? 0
        : cumulative[j * cells.length + k] - outer[j * cells.length + k] - onCovariate[j] * onCovariate[k],
    );
    outer = cumulative;
    return {
      onCovariate,
      factor: drawableFactor(inputs, rest),
      isEmpty: rest.every((value) => value === 0) && !loadings,
    };
  });
  /** Adds a level's part to the normals of those outside it, and gives its covariate. */
  function deepened(random: RandomStream, depth: number, from: Float64Array): [Float64Array, number] {
    const { onCovariate, factor, isEmpty } = parts[depth];
    if (isEmpty) return [from, 0];
    const covariate = hasCovariate(study, LEVELS[depth]) ? random.normal() : 0;
    return [
      addScaled(addScaled(factor.colour(random.fillNormal(zeros(cells.length))), from, 1), onCovariate, covariate),
      covariate,
    ];
  }
  const [subclusters, nothing] = [clustering?.subclusters ?? 1, zeros(cells.length)];
  return (random, sizes) => {
    const [ofCluster, cluster] = deepened(random, 0, nothing);
    const ofSubclusters = tabulate(subclusters, () => deepened(random, 1, ofCluster));
    return members.flatMap(({ arm }, m) =>
      tabulate(sizes[m], (i): Drawn => {
        const [from, subcluster] = ofSubclusters[i % subclusters];
        const [[normals, person], at] = [deepened(random, 2, from), m * times.length];
        const visits = visitsDrawn(random, study.arms[arm].retention);
        const values = vectorOf(visits, (j) => margins[at + j].valueAt(normals[at + j]) / (outcome.followUp ?? 1));
        return {
          arm,
          subcluster: i % subclusters,
          people: 1,
          values,
          squares: 0,
          covariates: { person, subcluster, cluster },
        };
      }).filter(({ values }) => values.length > 0),
    );
  };
}

/** The cluster's true mean is normal, or beta for a risk, or gamma for a rate, and its people are independent about that. */
function byTotals(study: ArmsStudy, { members: [{ arm }] }: UnitKind): UnitDraw {
  const { distribution, followUp = 1 } = study.plan.outcome;
  const [{ levels, retention, person }, cell] = [study.arms[arm], { arm, visit: 0 }];
  const [{ mean, variance }, between] = [levels[0], levelCovariance(study, "cluster", cell, cell)];
  return (random, [size]) => {
    const people = random.binomial(size, retention[0]);
    if (people === 0) return [];
    const { counting } = distribution;
    const value = counting
      ? counting.clusterTotal(
          random,
          people,
          mean * followUp,
          between * followUp ** 2,
          (followUp * person[0]) / variance,
        ) /
        (people * followUp)
      : Math.sqrt(between + person[0] / people) * random.normal();
    const squares = counting ? counting.squares(people, value, person[0]) : person[0] * random.chiSquare(people - 1);
    return [{ arm, subcluster: 0, people, values: Float64Array.of(value), squares, covariates: NO_COVARIATES }];
  };
}

/** The number of each kind of unit. People are shared out as nearly as they can be, but clusters must be whole. */
function wholeCounts(study: ArmsStudy, n: number): number[] {
  const kinds = unitKinds(study, n);
  const counts = kinds.map(({ count }) => Math.round(count));
  const people = (): number =>
    sum(kinds.map(({ members }, k) => counts[k] * sum(members.map((member) => member.people))));
  if (!kinds[0].isCluster) counts[0] += Math.round(n - people());
  if (Math.abs(people() - n) < 1 && Math.min(...counts) >= 1) return counts;
  throw badInput(
    "n",
    `is ${n}, which does not give each arm whole clusters of cluster_size ${shown(study.plan.clustering?.size ?? 1)}. A simulation needs them.`,
  );
}

export function* armsDraw(study: ArmsStudy, n: number): Steps<(random: RandomStream) => Steps<DrawnUnit[]>> {
  const { times, clustering } = study.plan;
  const [kinds, counts, meter] = [unitKinds(study, n), wholeCounts(study, n), new Meter()];
  const isSummed =
    times.length === 1 && study.covariates.length === 0 && clustering?.subclusters === 1 && clustering.kind !== "sites";
  if (!isSummed || clustering.kind !== "clusters") checkSimulatedRows("n × visits", n * times.length);
  const draws: UnitDraw[] = [];
  for (const kind of kinds)
    draws.push(isSummed && kind.isCluster ? byTotals(study, kind) : yield* personByPerson(study, kind));
  const shape = (clustering?.sizeCv ?? 0) ** -2;
  /** Whole numbers that are right on average, by one random offset for all of a site's arms. */
  function sizesOf(random: RandomStream, { members, isCluster }: UnitKind): number[] {
    if (!isCluster) return [1];
    const factor = Number.isFinite(shape) ? random.gamma(shape) / shape : 1;
    let reached = random.uniform();
    const sizes = members.map(({ people }) => -Math.floor(reached) + Math.floor((reached += people * factor)));
    return sum(sizes) > 0 ? sizes : sizes.fill(1, 0, 1);
  }
  return function* (random: RandomStream): Steps<DrawnUnit[]> {
    const units: DrawnUnit[] = [];
    for (const [k, kind] of kinds.entries()) {
      for (let i = 0; i < counts[k]; i++) {
        const drawn = draws[k](random, sizesOf(random, kind));
        if (drawn.length > 0) units.push({ isCluster: kind.isCluster, drawn });
        if (meter.isDue(300 * times.length * (drawn.length + 1))) yield;
      }
    }
    return units;
  };
}

/**
 * Takes out of each outcome what a covariate explains, by its regression within arms and visits. A covariate of people
 * or of subclusters has so many values that the error in its coefficient can be left out of the test.
 */
export function adjustFor({ level, loadings }: Covariate, units: DrawnUnit[]): void {
  const totals = loadings.map((visits) => visits.map(() => ({ count: 0, x: 0, y: 0, xx: 0, xy: 0 })));
  const people = units.flatMap(({ drawn }) => drawn);
  for (const { arm, values, covariates } of people) {
    values.forEach((y, visit) => {
      const [total, x] = [totals[arm][visit], covariates[level] * loadings[arm][visit]];
      Object.assign(total, {
        count: total.count + 1,
        x: total.x + x,
        y: total.y + y,
        xx: total.xx + x * x,
        xy: total.xy + x * y,
      });
    });
  }
  const seen = totals.flat().filter(({ count }) => count > 0);
  const slope =
    sum(seen.map(({ count, x, y, xy }) => xy - (x * y) / count)) /
      sum(seen.map(({ count, x, xx }) => xx - (x * x) / count)) || 0;
  const centre = mean(people.map(({ covariates }) => covariates[level]));
  for (const { arm, values, covariates } of people)
    values.forEach((_, visit) => (values[visit] -= slope * (covariates[level] - centre) * loadings[arm][visit]));
}
