import { inverseLink, linkFunction } from "../core/gee/families";
import type { Conversion } from "./study";

type Scale = Conversion["scale"];

export function toLinkScale(scale: Scale, value: number): number {
  return linkFunction(scale, value);
}

export function fromLinkScale(scale: Scale, value: number): number {
  return inverseLink(scale, value);
}

/** The same conversion in a formula, of a cell or a whole range. */
export function linkFormula(scale: Scale, cells: string): string {
  return scale === "identity" ? cells : scale === "log" ? `LN(${cells})` : `LN(${cells}/(1-${cells}))`;
}
