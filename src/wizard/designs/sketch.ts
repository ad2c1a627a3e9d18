// A design as a small grid: who is in which condition, and when.
import * as crossover from "../../catalog/families/crossover/inputs";
import * as gee from "../../catalog/families/gee/inputs";
import * as longitudinal from "../../catalog/families/longitudinal/inputs";
import { brief, percentage } from "../../catalog/answers/words";
import { arms } from "../../catalog/test-inputs";
import { prevalenceByVisit } from "../../core/longitudinal/schedule";
import { tabulate } from "../../core/numerics/arrays";
import { decimals } from "../../core/words";
import { toCells } from "../../tables/cells";
import type { Design, Inputs } from "./design";
import { visitTimes } from "./implications";
import { gridOf } from "./layouts";
import { readingOf } from "./resolve";

export interface Sketch {
  rows: string[];
  columns: string[];
  across: string;
  /** From 0 for control to 1 for treated; NaN where nothing is observed. */
  shades: number[][];
  words: string[][];
}

/** A larger cluster is drawn by its last members. */
const MOST_MEMBERS = 10;

function byCondition(
  rows: string[],
  columns: string[],
  across: string,
  shades: number[][],
  [control, treated]: string[] = ["Control", "Treated"],
): Sketch {
  const words = shades.map((row) =>
    row.map((share) => (Number.isNaN(share) ? "" : share === 0 ? control : share === 1 ? treated : brief(share))),
  );
  return { rows, columns, across, shades, words };
}

const numbered = (count: number): string[] => tabulate(count, (i) => String(i + 1));

function armNames(count: number): string[] {
  return tabulate(count, (arm) => (arm === 0 ? "Control arm" : count > 2 ? `Treated arm ${arm}` : "Treated arm"));
}

function visitsSketch(design: Design, completed: Inputs): Sketch | undefined {
  const { list, number } = readingOf(design, completed);
  const count = list(longitudinal.times).length || Number(completed.r) + 1;
  if (!(count > 1) || "pilot" in completed) return undefined;
  const { times, label } = visitTimes(design, completed, count);
  const columns = times.map((time) => brief(time));
  if (design.kind === "trial") {
    const names = armNames(number(arms) || 2);
    const sketch = byCondition(
      names,
      columns,
      label,
      names.map((_, arm) => times.map((_, visit) => Number(arm > 0 && visit > 0))),
    );
    return { ...sketch, words: sketch.words.map((row) => row.with(0, "Baseline")) };
  }
  const shares = prevalenceByVisit(list(longitudinal.prevalence), times);
  return {
    rows: ["Exposed"],
    columns,
    across: label,
    shades: [shares],
    words: [shares.map((share) => percentage(decimals(share, 2)))],
  };
}

function crossoverSketch(design: Design, completed: Inputs): Sketch {
  const { list, number } = readingOf(design, completed);
  if (completed.design === undefined) {
    const order = list(crossover.sequence);
    const active =
      order.length > 0
        ? order
        : tabulate(number(crossover.occasions), (j) => Number(j < number(crossover.activeOccasions)));
    return byCondition(["Every subject"], numbered(active.length), "Occasion", [active]);
  }
  const { words, letters, sequences } = crossover.design.parse(toCells(completed.design));
  return {
    rows: words.map((_, s) => `Sequence ${s + 1}`),
    columns: numbered(words[0].length),
    across: "Period",
    shades: sequences.map((row) => row.map((treatment) => treatment / (letters.length - 1))),
    words: words.map((word) => [...word]),
  };
}

function clustersSketch(design: Design, completed: Inputs): Sketch | undefined {
  const { list, number } = readingOf(design, completed);
  const size = Math.max(0, ...list(gee.size));
  if (size === 0 || "exposure_sd" in completed) return undefined;
  const members = numbered(size).slice(-MOST_MEMBERS);
  const conditions = ["Unexposed", "Exposed"];
  if ("exposed" in completed)
    return byCondition(
      ["Every cluster"],
      members,
      "Member",
      [members.map((member) => Number(Number(member) > size - number(gee.exposed)))],
      conditions,
    );
  return byCondition(
    ["Some clusters", "The others"],
    members,
    "Member",
    [0, 1].map((share) => members.map(() => share)),
    conditions,
  );
}

/** Nothing where the exposure is measured, or comes from a table. */
export function sketchOf(design: Design, completed: Inputs): Sketch | undefined {
  if (design.kind === "trial" || design.kind === "cohort") return visitsSketch(design, completed);
  if (design.kind === "crossover") return crossoverSketch(design, completed);
  if (design.kind === "clustered") return clustersSketch(design, completed);
  const given = (gridOf(completed.design) ?? []).map((row) => row.map((share) => share ?? NaN));
  const count = readingOf(design).number(arms) || 2;
  const isByArm = given.length === 2 && given[0].every((share) => !share);
  const shades = isByArm ? tabulate(count, (arm) => given[Math.min(arm, 1)]) : given;
  return byCondition(
    isByArm ? armNames(count) : shades.map((_, s) => `Sequence ${s + 1}`),
    numbered(shades[0].length),
    "Period",
    shades,
  );
}
