import {
  type Distribution,
  type Quantile,
  betaQuantile,
  cutNormal,
  pilotFactor,
  rememberedQuantile,
} from "../../core/assurance";
import { badInput } from "../../core/errors";
import { normalCdf } from "../../core/numerics/normal";
import { logVariance } from "../../core/outcomes/scales";
import { type Cell, isBlank, isSingle, quoted, wordKey } from "../../tables/cells";
import { matrixIn, readNumber } from "../../tables/number-text";
import { didYouMean } from "../../tables/spelling";
import type { Arguments } from "../arguments";
import { type Input, checkedNumber, placeAt } from "../input";
import { listed, shown } from "../../core/words";

export interface PriorRow {
  name: Cell;
  distribution: Distribution;
  numbers: [number, number];
}

export interface Prior extends PriorRow {
  input: Input;
  /** The first number, or the middle of a uniform. */
  centre: number;
  quantile: Quantile;
}

/** What each distribution's two numbers are. */
export const PARAMETERS: Record<Distribution, [string, string]> = {
  normal: ["mean", "SD"],
  lognormal: ["median", "SD of the log"],
  beta: ["mean", "SD"],
  uniform: ["low", "high"],
  pilot: ["estimate", "df"],
};
const MOST_PRIORS = 4;

export const priors: Input<PriorRow[]> = {
  name: "priors",
  label: "Uncertain inputs",
  help: "Averages power over up to four inputs (assurance). A row for each: its name, then normal (mean, SD), lognormal (median, SD of the log), beta (mean, SD), uniform (low, high) or pilot (estimate, df).",
  form: "matrix",
  keepsHeader: true,
  allowed: "rows of an input, a distribution and two numbers",
  parse(given) {
    const text = isSingle(given) ? String(given[0][0]).trim() : "{";
    const cells = matrixIn("priors", text.startsWith("{") ? given : [[`{${text}}`]]);
    if (cells[0].length !== 4)
      throw badInput("priors", `has ${cells[0].length} columns; it needs 4: an input, a distribution and two numbers.`);
    const rows = cells.flatMap((row, j): PriorRow[] => {
      const distribution = wordKey(row[1]);
      const isKnown = Object.hasOwn(PARAMETERS, distribution);
      if (row.every(isBlank) || (j === 0 && !isKnown && readNumber(row[2]) === undefined)) return [];
      if (!isKnown)
        throw badInput(
          "priors",
          `has ${quoted(row[1])} in row ${j + 1}; the distribution must be ${listed(Object.keys(PARAMETERS))}.`,
        );
      const [first, second] = [2, 3].map((c) => checkedNumber("priors", row[c], {}, placeAt(j, c)));
      return [{ name: row[0], distribution: distribution as Distribution, numbers: [first, second] }];
    });
    if (rows.length < 1 || rows.length > MOST_PRIORS)
      throw badInput("priors", `has ${rows.length} rows; it needs from 1 to ${MOST_PRIORS}.`);
    return rows;
  },
};

/** How an input follows its variance. */
function scaledByVariance({ name }: Input): ((estimate: number, factor: number) => number) | undefined {
  if (name === "cv") return (cv, factor) => Math.sqrt(Math.expm1(logVariance(cv) * factor));
  if (/(^|_)sd(_|$)/.test(name)) return (sd, factor) => sd * Math.sqrt(factor);
  return /^sigma2|_var(_|$)/.test(name) ? (variance, factor) => variance * factor : undefined;
}

function quantileOf({ distribution, numbers: [first, second] }: PriorRow, input: Input): Quantile {
  const { min, above, max, below } = input.range ?? {};
  const [low, high] = [min ?? above ?? -Infinity, max ?? below ?? Infinity];
  const demand = (holds: boolean, what: string): void => {
    if (!holds)
      throw badInput(
        "priors",
        `gives ${input.name} a ${distribution} with ${shown(first)} and ${shown(second)}; ${what}.`,
      );
  };
  if (distribution === "uniform") {
    demand(
      low <= first && first <= second && second <= high,
      `they must be its low and high, and ${input.name} must be ${input.allowed}`,
    );
    return (z) => first + (second - first) * normalCdf(z);
  }
  demand(low <= first && first <= high, `its ${PARAMETERS[distribution][0]} must be ${input.allowed}`);
  if (distribution === "pilot") {
    const scaled = scaledByVariance(input);
    demand(!!scaled, "pilot is for a variance, an SD or cv");
    demand(second >= 1, "its df must be at least 1");
    const factor = pilotFactor(second);
    return (z) => Math.min(high, scaled?.(first, factor(z)) as number);
  }
  demand(second >= 0, "its SD must be at least 0");
  if (second === 0) return () => first;
  if (distribution === "normal") return cutNormal(first, second, low, high);
  if (distribution === "beta") {
    demand(first > 0 && first < 1, "its mean must be between 0 and 1");
    demand(
      second ** 2 < first * (1 - first),
      `with that mean its SD must be below ${shown(Math.sqrt(first * (1 - first)))}`,
    );
    return betaQuantile(first, second);
  }
  demand(first > 0, "its median must be above 0");
  const log = cutNormal(Math.log(first), second, Math.log(Math.max(0, low)), Math.log(high));
  return (z) => Math.exp(log(z));
}

export function movesEffect({ name, isEffect }: Input): boolean {
  return isEffect || name === "effect";
}

/** `inputs` are those of the function that was called. A prior on the effect comes last. */
export function readPriors(args: Arguments, inputs: Input[]): Prior[] {
  const found = (args.optional(priors) ?? []).map((row, j, rows): Prior => {
    const input = inputs.find(({ name }) => wordKey(name) === wordKey(row.name));
    if (!input)
      throw badInput(
        "priors",
        `names ${quoted(row.name)}, which is not an input of this function.${didYouMean(
          String(row.name),
          inputs.map(({ name }) => name),
        )}`,
      );
    if (!input.range || input.range.whole || /^(power|budget|cost_.*)$/.test(input.name))
      throw badInput(
        "priors",
        `names ${input.name}; a prior is for an assumption that is a number, and need not be whole.`,
      );
    if (rows.slice(0, j).some(({ name }) => wordKey(name) === wordKey(row.name)))
      throw badInput("priors", `names ${input.name} twice.`);
    const [first, second] = row.numbers;
    return {
      ...row,
      input,
      centre: row.distribution === "uniform" ? (first + second) / 2 : first,
      quantile: rememberedQuantile(quantileOf(row, input)),
    };
  });
  return found.sort((a, b) => Number(movesEffect(a.input)) - Number(movesEffect(b.input)));
}

/** The same call with no priors, and each of their inputs at its centre. */
export function atCentres(args: Arguments, given: Prior[]): Arguments {
  return given.length === 0
    ? args
    : args.changed(...given.map(({ input, centre }): [Input, Cell] => [input, centre])).without(priors);
}
