// A plan's whole answer in a few words: "175 in each arm, 350 in all, 280 completing".
import { isEquivalence } from "../../core/power";
import { armCount } from "../../core/test";
import { type Table, lookUp } from "../results";
import type { Names, Plan, Prose, Summary } from "./plan";
import { brief, counted, figure, percent } from "./words";

export const SUMMARY_LABELS: Record<keyof Summary, string> = {
  n: "People in all",
  n_control: "People in the control group",
  n_treated: "People in each treated group",
  completers: "People expected to complete",
  clusters: "Clusters in all",
  clusters_control: "Clusters in the control group",
  clusters_treated: "Clusters in each treated group",
  observations: "Measurements",
  effect: "Effect, on the scale of the analysis",
  se: "Its standard error",
  df: "Degrees of freedom",
  power: "Power",
  design_effect: "Design effect",
};

function whole(count: number): string {
  return figure(Math.round(count));
}

/** `noun` is left out for people. */
function byGroup({ test }: Plan, isTrial: boolean, control: number, treated: number, noun?: string): string {
  const amount = (count: number): string => (noun ? counted(count, noun) : whole(count));
  const arms = armCount(test);
  if (control === treated)
    return `${amount(control)} in each ${arms > 2 ? `of ${arms} ` : ""}${isTrial ? "arm" : "group"}${arms > 2 ? "s" : ""}`;
  const treatedWord = arms > 2 ? "in each treated arm" : isTrial ? "treated" : "exposed";
  return `${amount(treated)} ${treatedWord} and ${whole(control)} ${isTrial ? "under control" : "unexposed"}`;
}

function sizeWords(plan: Plan, { noun, sequences }: Prose): string {
  const { n, n_control, n_treated, completers = n, clusters, clusters_control, clusters_treated } = plan.summary;
  const [isTrial, people] = [noun === "trial", counted(Math.round(n), "person", "people")];
  const completing = Math.round(completers) < n ? [`${whole(completers)} completing`] : [];
  const perSequence = sequences && sequences.counts.length > 1 && new Set(sequences.counts).size === 1;
  const shared = (total: number): string[] =>
    perSequence ? [`${counted(sequences.counts[0], sequences.of)} in each sequence`, `${whole(total)} in all`] : [];
  if (clusters && clusters_control && clusters_treated)
    return [
      byGroup(plan, isTrial, clusters_control, clusters_treated, "cluster"),
      `${whole(clusters)} in all`,
      people,
      ...completing,
    ].join(", ");
  if (n_control && n_treated && (!sequences || !clusters))
    return [
      byGroup(plan, isTrial, n_control, n_treated),
      `${whole(n)} in all`,
      ...(clusters ? [counted(clusters, "cluster")] : []),
      ...completing,
    ].join(", ");
  if (clusters) return [...(perSequence ? shared(clusters) : [counted(clusters, "cluster")]), people].join(", ");
  return [...(perSequence ? shared(n) : [counted(n, "participant")]), ...completing].join(", ");
}

export function aimWords({ test: { margins, arms }, summary }: Plan, prose: Prose): string {
  const each = arms ? " in each comparison" : "";
  if (!margins) return `to detect ${prose.effect}${each}`;
  return `to show ${isEquivalence(margins) ? "equivalence" : "non-inferiority"}${each}, assuming ${Math.abs(summary.effect) < 1e-12 ? "no true difference" : prose.effect}`;
}

/** What was asked for, and then the rest of the design. */
export function headlines(plan: Plan, write: (plan: Plan, names: Names) => Prose, names: Names): [string, string] {
  const { entry, result, summary, test, asked } = plan;
  const prose = write(plan, names);
  const isAssured = [...entry.inputs.values()].some((input) => input.name === "priors" && asked.has(input));
  const [size, power] = [sizeWords(plan, prose), `${percent(summary.power)} ${isAssured ? "assurance" : "power"}`];
  const achieved = `${power} ${aimWords(plan, prose)}`;
  const visits = (count: unknown): string => `${counted(count as number, "visit")} after baseline`;
  switch (entry.solves?.map(({ name }) => name).join() ?? "") {
    case "":
      return [power, `${aimWords(plan, prose).replace(/^to/, "To")}, with ${size}`];
    case "effect":
      return [`${test.margins ? "Needs" : "Detects"} ${prose.effect}`, `${power}, with ${size}`];
    case "size":
      return [`${brief(result as number)} people in each ${prose.cell ?? "cluster"}`, `${achieved}, with ${size}`];
    case "r":
      return [visits(result), `${achieved}, with ${size}`];
    case "cluster_size,n":
      return [`Clusters of ${whole(lookUp(result as Table, "cluster_size") as number)}: ${size}`, `${achieved}, at a cost of ${whole(lookUp(result as Table, "cost") as number)}`];
    case "r,n":
      return [
        `${visits(lookUp(result as Table, "r"))}: ${size}`,
        `${achieved}, at a cost of ${whole(lookUp(result as Table, "cost") as number)}`,
      ];
    default:
      return [size, achieved];
  }
}
