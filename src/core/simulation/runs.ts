import { InputError, NoSolutionError } from "../errors";
import { LIMITS } from "../limits";
import { RandomStream } from "../numerics/random";
import { reported } from "../progress";
import { type Job, type Steps, partition } from "../steps";
import { type Test, criticalValue, exceedsCritical, statisticOf } from "../test";
import { grouped } from "../words";

export interface Runs {
  runs: number;
  seed: number;
  /** Whether a run whose fit fails counts against power, as it would in a real study. Otherwise it is left out. */
  countsFailures?: boolean;
}

/** Adds one run's outcome to the totals. */
export type Run = (random: RandomStream, totals: Float64Array, run: number) => Steps<void> | void;

export interface Simulation<Result> {
  /** How many running totals there are. */
  width: number;
  /** Called once on each thread that takes a part. */
  prepare(): Steps<Run>;
  summarise(totals: Float64Array): Result;
}

export function simulate<Result>(runs: Runs, simulation: Simulation<Result>): Job<Result, Float64Array> {
  let runOnce: Run | undefined;
  return {
    ...partition(runs.runs, function* (from, to) {
      runOnce ??= yield* reported(simulation.prepare(), (share) => (share === undefined ? share : share - 1));
      const totals = new Float64Array(simulation.width);
      for (let run = from; run < to; run++) {
        yield (run - from) / (to - from);
        const steps = runOnce(new RandomStream(runs.seed, run), totals, run);
        // A run that is under way counts as half done, so even a long first one gives some idea of the time left.
        while (steps && !steps.next().done) yield (run + 0.5 - from) / (to - from);
      }
      return totals;
    }),
    combine: (parts) => simulation.summarise(parts.reduce((totals, part) => totals.map((total, i) => total + part[i]))),
  };
}

/** A simulated quantity with its Monte Carlo standard error. */
export interface Simulated {
  value: number;
  mcse: number;
}

export function shareOf(hits: number, count: number): Simulated {
  const value = hits / count;
  return { value, mcse: Math.sqrt((value * (1 - value)) / count) };
}

/** `product` says how the inputs give the number of rows. */
export function checkSimulatedRows(product: string, rows: number): void {
  if (rows > LIMITS.dataRows)
    throw new InputError(`${product} is above ${grouped(LIMITS.dataRows)}, the limit on rows in one simulated study.`);
}

export function checkSomeFitted(fitted: number, { runs }: Runs): void {
  if (fitted < 2)
    throw new NoSolutionError(
      `The model could be fitted in ${fitted} of ${runs} runs. Try a simpler model, or a larger study.`,
    );
}

/** With no true effect there is no direction, so a two-sided test counts both: its power is then its size. */
export function testForSimulation(test: Test, effect: number): Test {
  return effect === 0 && !test.margins ? { ...test, bothTails: true } : test;
}

/** Whether an estimate counts towards power. A `df` that is not given comes with each estimate. */
export function judge(
  effect: number,
  test: Test,
  df?: number,
): (estimate: number, se: number, ownDf?: number) => boolean {
  const critical = df === undefined ? undefined : criticalValue(test, df);
  return (estimate, se, ownDf = Infinity) => {
    const statistic = statisticOf(estimate, se, effect, test);
    return critical === undefined ? exceedsCritical(statistic, ownDf, test) : statistic > critical;
  };
}

export interface SimulatedPower {
  power: Simulated;
  formulaPower: number;
  failed: number;
}

/** `prepare` gives the formula's power and a run, which answers whether the test rejected, or nothing if the fit failed. */
export function simulatePower(
  runs: Runs,
  prepare: () => Steps<{ formulaPower: number; rejects(random: RandomStream): Steps<boolean | undefined> }>,
): Job<SimulatedPower, Float64Array> {
  const [FITTED, REJECTED, FORMULA] = [0, 1, 2];
  return simulate(runs, {
    width: 3,
    *prepare() {
      const { formulaPower, rejects } = yield* prepare();
      return function* (random: RandomStream, totals: Float64Array, run: number): Steps<void> {
        if (run === 0) totals[FORMULA] = formulaPower;
        const rejected = yield* rejects(random);
        if (rejected !== undefined) totals[FITTED]++;
        if (rejected) totals[REJECTED]++;
      };
    },
    summarise(totals) {
      checkSomeFitted(totals[FITTED], runs);
      return {
        power: shareOf(totals[REJECTED], runs.countsFailures ? runs.runs : totals[FITTED]),
        formulaPower: totals[FORMULA],
        failed: runs.runs - totals[FITTED],
      };
    },
  });
}
