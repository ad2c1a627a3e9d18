// The input that names the planned analysis. It is the same in every family, though each design suits only some.
import { ANALYSES, type Analysis, type AnalysisName, analysisName } from "../core/analyses/analysis";
import { badInput } from "../core/errors";
import type { Arguments } from "./arguments";
import { type Input, choiceInput } from "./input";
import { listed } from "../core/words";

const LABELS: Record<AnalysisName, string> = {
  mixed: "Linear mixed model",
  "mixed-cr2": "Mixed model, CR2 robust variance",
  "mixed-cr3": "Mixed model, CR3 robust variance",
  mmrm: "MMRM, unstructured",
  "gee-kc": "GEE, Kauermann-Carroll variance",
  "gee-md": "GEE, Mancl-DeRouen variance",
  glmm: "Logistic or Poisson mixed model",
  "chi-squared": "Chi-squared test",
  "cluster-means": "t test on cluster means",
};

export const analysis = choiceInput<AnalysisName | "formula">(
  {
    name: "analysis",
    label: "Planned analysis",
    default: "formula",
    help: "The analysis that the study will use. The power is then that analysis's own, and a simulation runs it. formula is the usual large-sample formula, as in other calculators.",
    saysByDefault: "",
  },
  [
    { value: "formula", label: "None in particular (large-sample formula)" },
    ...Object.values(ANALYSES).map((own) => ({
      value: own.name,
      label: LABELS[own.name],
      says: `an analysis by ${analysisName(own)}`,
    })),
  ],
);

export type AnalysisInput = typeof analysis;

/** Nothing under the formula. Where `input` has no default, it is the usual analysis, which `suitable` gives first. */
export function readAnalysis(
  args: Arguments,
  suitable: () => Analysis[],
  input: AnalysisInput = analysis,
): Analysis | undefined {
  const name = args.optional(input);
  if (name === "formula") return undefined;
  const offered = suitable();
  const chosen = offered.find((own) => own.name === (name ?? own.name));
  if (chosen) return chosen;
  throw badInput(
    "analysis",
    `is ${name}, which does not suit this design.`,
    `Use ${listed([...offered.map((own) => own.name), "formula"])}.`,
  );
}

/** Refuses a value of `input` that the analysis does not use, even where the input is only a sibling function's. */
export function checkAgrees(args: Arguments, { name }: Analysis, input: Input, ...agreeing: unknown[]): void {
  const cells = args.cellsNamed(input.name);
  if (!cells || agreeing.includes(input.parse(cells))) return;
  const own = agreeing.length > 0 ? `uses ${String(agreeing[0])}` : "has no use for it";
  throw badInput(
    input.name,
    `is ${String(input.parse(cells))}, which contradicts analysis ${name}: for this design that ${own}.`,
    `Leave ${input.name} out, or set analysis to formula.`,
  );
}

/** What a named analysis settles for itself. */
const SETTLED = ["df", "variance", "test", "se", "size_method"];

/** The same design under another analysis. */
export function underAnalysis(
  args: Arguments,
  name: AnalysisName | "formula",
  input: AnalysisInput = analysis,
): Arguments {
  return args.withoutNames(SETTLED, ["working"]).changed([input, name]);
}
