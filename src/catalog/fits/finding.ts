// A fit's result as one sentence.
import type { Arguments } from "../arguments";
import { readLevel } from "../common-inputs";
import type { Input } from "../input";
import type { Names } from "../answers/plan";
import { all, assumption, figure, percentage } from "../answers/words";
import { NOTE, type ResultCell, type Table, lookUp } from "../results";

export function pWords(p: number): string {
  return p < 0.001 ? "p < 0.001" : `p = ${figure(p, 2)}`;
}

/** Nothing if the row has no interval. `scale` takes it from the link's scale. */
export function intervalWords(
  cell: (column: string) => ResultCell | undefined,
  args: Arguments,
  scale: (value: number) => number = Number,
): string | undefined {
  const [estimate, lower, upper, p, df] = ["estimate", "lower", "upper", "p", "df"].map(cell);
  if (typeof p !== "number") return undefined;
  const { alpha, sides } = readLevel(args);
  const [at, from, to] = [estimate, lower, upper].map((value) => figure(scale(value as number), 3));
  const test = typeof df === "number" ? `t test on ${Number(df.toFixed(1))} degrees of freedom` : "z test";
  return `${at} (${percentage(1 - (2 * alpha) / sides)} confidence interval ${from} to ${to}; ${pWords(p)}, ${sides === 2 ? "two" : "one"}-sided ${test})`;
}

export function effectOn({ outcome }: Names, noun: string = "treatment effect"): string {
  return `the ${noun}${outcome ? ` on ${outcome}` : ""}`;
}

/** What the fit assumed, in the catalog's words. */
export function modelWords(args: Arguments, inputs: Input[]): string {
  return all(
    inputs.flatMap((input) => (args.consulted?.has(input) ? [assumption(input, args.consulted.get(input))] : [])),
  );
}

/** The doubts about a whole fit follow its sentence. */
export function withDoubts(sentence: string, result: Table): string {
  const note = result[0].length === 2 ? lookUp(result, NOTE) : result[1][result[0].indexOf(NOTE)];
  return `${sentence} ${note ?? ""}`.trim();
}
