// Power averaged over what the uncertain inputs might really be.
import { PARAMETERS, priors as priorsInput } from "../../catalog/answers/priors";
import type { Distribution } from "../../core/assurance";
import type { Cells } from "../../tables/cells";
import { readNumber } from "../../tables/number-text";
import { sentencesRequest } from "./answer";
import type { Design, Inputs } from "./design";
import { inputOf } from "./form";
import { isPercentage } from "./kind";
import { powerFunctionOf, solvedBy } from "./kinds";
import type { Request } from "./requests";
import { typedValue } from "./typed";
import { assumedFields, valuesAround, variableNamed } from "./variables";

export interface PriorChoice {
  input: string;
  distribution: Distribution;
  /** As typed. */
  numbers: [string, string];
}

export const MOST_PRIORS = 4;

export const DISTRIBUTIONS: { value: Distribution; label: string }[] = [
  { value: "uniform", label: "Anywhere between two values" },
  { value: "normal", label: "Normal" },
  { value: "lognormal", label: "Log-normal" },
  { value: "beta", label: "Beta, for a share or correlation" },
  { value: "pilot", label: "An SD estimated in a pilot" },
];

export function parameterLabels(distribution: Distribution): string[] {
  return PARAMETERS[distribution].map((name) =>
    name === "df" ? "Degrees of freedom" : name[0].toUpperCase() + name.slice(1),
  );
}

/** The numbers start from the design's own value. */
export function startingPrior(design: Design, input: string, distribution: Distribution = "uniform"): PriorChoice {
  const field = variableNamed(design, input);
  const around = field ? valuesAround(field, design) : [];
  return {
    input,
    distribution,
    numbers:
      distribution === "uniform" ? [around[0] ?? "", around.at(-1) ?? ""] : [design.values[field?.key ?? ""] ?? "", ""],
  };
}

export function nextPrior(design: Design, chosen: PriorChoice[]): PriorChoice[] {
  const free = assumedFields(design).find(({ input }) => !chosen.some((prior) => prior.input === input.name));
  return free && chosen.length < MOST_PRIORS ? [startingPrior(design, free.input.name)] : [];
}

/** The option priors; nothing while a number is missing. */
export function priorCells(design: Design, chosen: PriorChoice[]): Cells | undefined {
  const rows = chosen.flatMap(({ input, distribution, numbers }) => {
    const field = variableNamed(design, input);
    const inOwnTerms = (position: number): boolean =>
      position === 0 || (distribution !== "pilot" && distribution !== "lognormal");
    return field
      ? [
          [
            input,
            distribution,
            ...numbers.map((text, i) =>
              inOwnTerms(i)
                ? typedValue({ ...field, reads: isPercentage(field) ? field.reads : undefined }, text)
                : (readNumber(text) ?? text),
            ),
          ],
        ]
      : [];
  });
  return rows.length > 0 && rows.every((row) => row.every((cell) => cell !== "")) ? rows : undefined;
}

export function findsAssuredSize(design: Design): boolean {
  return solvedBy(design).length > 0 && !!inputOf(design.question, priorsInput.name);
}

/** The planned study's assurance and, where a size was asked for, the one that reaches the target on average. */
export function assuranceRequests(design: Design, completed: Inputs, priors: Cells): [Request, Request | undefined] {
  return [
    { name: powerFunctionOf(design), inputs: { ...completed, priors } },
    findsAssuredSize(design) ? sentencesRequest(design, { priors }) : undefined,
  ];
}
