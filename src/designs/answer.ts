import { type CellError, type Result, isCellError, lookUp } from "../catalog/results";
import { shown } from "../core/errors";
import { STUDIES, questionOf } from "./kinds";
import { allControls, isField } from "./fields";
import { fromLinkScale } from "./link-scale";
import type { Inputs } from "./resolve";
import type { Conversion, Design } from "./study";

type Outcome = Result | CellError;

export function givesPower(name: string): boolean {
  return name.endsWith("POWER");
}

export function percent(share: number): string {
  return share > 0.9995 ? "over 99.9%" : `${(100 * share).toFixed(1)}%`;
}

export function formatNumber(value: number): string {
  return Math.abs(value) >= 1000 ? Math.round(value).toLocaleString("en-US") : shown(value);
}

/** A result of the function `name`, as people read it. */
export function formatResult(name: string, outcome: Outcome | undefined): string {
  if (typeof outcome !== "number") return outcome === undefined ? "…" : "none";
  return givesPower(name) ? percent(outcome) : formatNumber(outcome);
}

/** How a detectable effect on the link scale reads as the measure that was chosen. */
export function answerConversion(design: Design): Conversion | undefined {
  if (!questionOf(design).solves.includes("effect")) return undefined;
  return allControls(design)
    .flatMap((control) => (isField(control) ? [] : (control.chosen.conversions ?? [])))
    .find(({ target }) => target === "effect");
}

export function measureName({ known }: Conversion): string {
  return `detectable ${known.label.replace(" to detect", "").toLowerCase()}`;
}

export function inMeasure(design: Design, outcome: Outcome | undefined): Outcome | undefined {
  const conversion = answerConversion(design);
  return conversion && typeof outcome === "number" ? fromLinkScale(conversion.scale, outcome) : outcome;
}

export function headline(design: Design, result: Result): { value: string; unit: string } {
  const { name, unit } = questionOf(design);
  if (!Array.isArray(result)) {
    const conversion = answerConversion(design);
    return { value: formatResult(name, inMeasure(design, result)), unit: conversion ? measureName(conversion) : unit };
  }
  const [r, n, cost, power] = ["r", "n", "cost", "power"].map((label) => lookUp(result, label) as number);
  return { value: formatNumber(n), unit: `${unit} with r = ${r}: ${percent(power)} power for ${formatNumber(cost)}` };
}

/** The inputs with the answer filled in, so that the power function can take them. */
export function completedInputs(design: Design, inputs: Inputs, outcome: Outcome | undefined): Inputs | undefined {
  if (outcome === undefined || isCellError(outcome)) return undefined;
  const solved = questionOf(design).solves.map((name) => [
    name,
    Array.isArray(outcome) ? lookUp(outcome, name) : outcome,
  ]);
  return { ...inputs, ...(Object.fromEntries(solved) as Inputs) };
}

/** The input that the power curve runs along, and values on both sides of the design's. */
export function curveAxis(design: Design, completed: Inputs): { input: string; values: number[] } | undefined {
  const { solves } = questionOf(design);
  const input = [solves[solves.length - 1], STUDIES[design.study].curveOver, "effect"].find(
    (name) => typeof completed[name] === "number" && completed[name] !== 0,
  );
  if (input === undefined) return undefined;
  const at = completed[input] as number;
  const reach = input === "effect" ? 1.6 * at : Math.max(2 * at, at + 4);
  const values = Array.from({ length: 24 }, (_, i) => (reach * (i + 1)) / 24).map((value) =>
    input === "effect" ? value : Math.ceil(value),
  );
  return { input, values: [...new Set([...values, at])].sort((a, b) => a - b) };
}
