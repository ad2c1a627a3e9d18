// Confirms a design by simulating its planned analysis, and finds the size that this analysis needs.
import { entryNamed } from "../../catalog";
import { alpha, power, runs, seed, sides } from "../../catalog/common-inputs";
import * as cluster from "../../catalog/families/cluster/inputs";
import * as crossover from "../../catalog/families/crossover/inputs";
import * as gee from "../../catalog/families/gee/inputs";
import { clusterSize } from "../../catalog/families/longitudinal/group-inputs";
import * as longitudinal from "../../catalog/families/longitudinal/inputs";
import type { Input } from "../../catalog/input";
import { ROW_MARKS, type Table, lookUp } from "../../catalog/results";
import { arms } from "../../catalog/test-inputs";
import { LIMITS } from "../../core/limits";
import type { Remark } from "../../core/remarks";
import { type Cell, toCells } from "../../tables/cells";
import { namesAnalysis, sentencesOf } from "./answer";
import { type Design, type Inputs, without } from "./design";
import { type Field, field } from "./kind";
import { KINDS, powerFunctionOf, solvedBy } from "./kinds";
import { gridOf } from "./layouts";
import type { Interval } from "./plot";
import { type Ask, type Request, refusalOf } from "./requests";
import { readingOf, resolve, tryValue } from "./resolve";

export const VARIANCE_NAMES: Record<string, string> = {
  model: "Model-based",
  CR0: "Robust, uncorrected (CR0)",
  CR1: "Robust, scaled for clusters (CR1)",
  CR1P: "Robust, scaled for coefficients (CR1P)",
  CR1S: "Robust, as in Stata (CR1S)",
  CR2: "Robust, bias-reduced (CR2)",
  CR3: "Robust, jackknife-type (CR3)",
  robust: "Robust, uncorrected",
  kc: "Kauermann-Carroll",
  md: "Mancl-DeRouen",
  fg: "Fay-Graubard",
};

export function simulationOf({ question }: Design): string {
  return entryNamed(question).family.functions.find(({ simulates }) => simulates)?.name as string;
}

/** The model that matches what the design assumes. */
function usualWorking(design: Design): string {
  const { inputs } = resolve(design);
  const { number } = readingOf(design);
  const fades =
    (gridOf(inputs.design)?.[0].length ?? 1) > 1 && (number(cluster.cac) < 1 || Number(inputs.period_sd) > 0);
  return fades ? String(inputs.correlation ?? cluster.correlation.default) : "exchangeable";
}

/** The settings of the simulation, and of the analysis where the design does not name one. */
export function simulationFields(design: Design): Field[] {
  const analysis: Record<string, Field[]> = {
    LONGSIM: [
      field(longitudinal.simulatedDf, {
        label: "Test statistic",
        help: "Satterthwaite's and Kenward and Roger's degrees of freedom come from each simulated fit.",
        usual: String(resolve(design).inputs.df ?? "normal"),
      }),
    ],
    SWSIM: [
      field(cluster.working, {
        help: "The random effects, or the working correlation, of the analysis.",
        usual: usualWorking(design),
      }),
      field(cluster.fitDf, {
        label: "Test statistic",
        help: "A robust variance needs a t test in a small trial.",
        usual: "t",
      }),
    ],
    GEESIM: [
      field(gee.simulatedVariance, {
        help: "Mancl and DeRouen's keeps the test's level with few clusters.",
        usual: "md",
      }),
    ],
  };
  return [
    ...(namesAnalysis(design) ? [] : (analysis[simulationOf(design)] ?? [])),
    field(power, { label: "Power to reach", help: "", usual: design.values[power.name] || "80%", reads: "share" }),
    field(runs, {
      label: "Simulated studies",
      help: "Four times as many halve the simulation's own error.",
      usual: "2,000",
      reads: "amount",
    }),
    field(seed, { usual: "1" }),
  ];
}

export interface SimulationSettings {
  given: [Field, Cell][];
  target: number;
  errors: Record<string, string>;
}

export function simulationSettings(design: Design, texts: Record<string, string> = {}): SimulationSettings {
  const settings: SimulationSettings = { given: [], target: NaN, errors: {} };
  for (const own of simulationFields(design)) {
    const tried = tryValue(own, texts[own.key] ?? own.usual ?? "", design);
    if ("problem" in tried) settings.errors[own.key] = tried.problem;
    else if (own.input === power) settings.target = tried.value as number;
    else settings.given.push([own, tried.value]);
  }
  return settings;
}

export function simulationRequest(design: Design, completed: Inputs, { given }: SimulationSettings): Request {
  const whole = typeof completed.n === "number" ? { n: Math.ceil(completed.n) } : {};
  return {
    name: simulationOf(design),
    inputs: { ...completed, ...whole, ...Object.fromEntries(given.map(([own, value]) => [own.input.name, value])) },
  };
}

const MARKS: unknown[] = Object.values(ROW_MARKS);

/** The row whose power counts: the planned or recommended variance of a table, or nothing for a block. */
export function recommendedRow(result: Table): string | undefined {
  return result[0].length > 2
    ? (result.find((row) => MARKS.includes(row.at(-1)))?.[0] as string | undefined)
    : undefined;
}

/** Monte Carlo standard errors to either side of an estimate. */
const BAND = 1.96;

export function simulatedPower(result: Table): { power: number; margin: number; failed: number } | undefined {
  const row = recommendedRow(result);
  const [own, mcse, failed] = row
    ? ["power", "power_mcse", "failed"].map((column) => lookUp(result, row, column))
    : ["power", "mcse", "failed"].map((label) => lookUp(result, label));
  return typeof own === "number"
    ? { power: own, margin: BAND * (mcse as number), failed: failed as number }
    : undefined;
}

/** A column of SWSIM's table, for each variance that is defined. */
export function simulatedBands(table: Table, column: "coverage" | "power"): Interval[] {
  return table.slice(1).flatMap(([label]) => {
    const [value, mcse] = [column, `${column}_mcse`].map(
      (heading) => lookUp(table, label as string, heading) as number,
    );
    if (typeof value !== "number") return [];
    return {
      label: label as string,
      value,
      lower: Math.max(0, value - BAND * mcse),
      upper: Math.min(1, value + BAND * mcse),
      emphasised: label === recommendedRow(table),
    };
  });
}

export function nominalCoverage(design: Design): number {
  const { number } = readingOf(design);
  return 1 - (2 * number(alpha)) / number(sides);
}

export interface SizeSearch {
  input: Input;
  low: number;
  high: number;
  /** The size found is rounded up to a multiple of this, so that equal groups stay equal. */
  step: number;
}

/** Nothing where the sequences have different numbers of clusters, and so no one number to find. */
export function sizeSearch(design: Design, completed: Inputs): SizeSearch | undefined {
  const input = solvedBy(design).includes(cluster.size) ? cluster.size : KINDS[design.kind].size;
  const planned = completed[input.name];
  if (typeof planned !== "number") return undefined;
  const { number } = readingOf(design);
  const hasEqualGroups = completed.pe === 0.5 && (completed.rho_e ?? 1) === 1;
  const sequences =
    design.kind === "crossover" && completed.design
      ? crossover.design.parse(toCells(completed.design)).words.length
      : 1;
  const step =
    input.name !== "n" ? 1 : hasEqualGroups ? (number(arms) || 2) * Math.ceil(number(clusterSize) || 1) : sequences;
  const most =
    input === cluster.clusters ? Math.floor(LIMITS.clusters / (gridOf(completed.design)?.length ?? 1)) : Infinity;
  return { input, low: input.name === "n" ? 4 : 1, high: Math.min(most, Math.ceil(30 * planned)), step };
}

/** The study that reaches the target under the planned analysis, in words; or why none was found. */
export async function neededSize(
  design: Design,
  completed: Inputs,
  settings: SimulationSettings,
  ask: Ask,
): Promise<{ words?: string; problem?: Remark }> {
  const [{ input, low, high, step }, { name, inputs }] = [
    sizeSearch(design, completed) as SizeSearch,
    simulationRequest(design, completed, settings),
  ];
  const found = await ask({
    name: "STUDYSOLVE",
    inputs: { ...inputs, function: name, input: input.name, target: settings.target, low, high },
  });
  if (typeof found !== "number") return { problem: refusalOf(found) };
  const size = step * Math.ceil(found / step);
  const summary = {
    ...without(completed, "priors"),
    [input.name]: size,
    function: powerFunctionOf(design),
    layout: "sentences",
  };
  const whole = sentencesOf(await ask({ name: "STUDYSUMMARY", inputs: summary }))?.[1]
    .split(", with ")
    .pop();
  return { words: input === cluster.size ? `${size} people in each: ${whole}` : whole };
}
