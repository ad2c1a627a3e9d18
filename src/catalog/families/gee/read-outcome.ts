import { badInput } from "../../../core/errors";
import { DEFAULT_LINK, type Family, type Link, Outcome, linkFunction } from "../../../core/outcomes/families";
import type { Arguments } from "../../arguments";
import type { Input } from "../../input";
import { type Scale, readMeasure, sd } from "../../outcome-inputs";
import * as inputs from "./inputs";

export interface GeeScale extends Scale {
  family: Family;
  intercept: number;
}

export function readLink(args: Arguments, family: Family, implied: Link = DEFAULT_LINK[family]): Link {
  const link = args.optional(inputs.link) ?? implied;
  if (family !== "binomial" && ["logit", "probit", "cloglog"].includes(link))
    throw badInput("link", `is ${link}, which is for family binomial; for ${family} use identity, log or inverse.`);
  return args.infer(inputs.link, link);
}

/** An intercept is on the scale of the family's link or the one given, so there a ratio implies no other. */
function readCoefficients(args: Arguments): GeeScale {
  const family = args.get(inputs.family);
  const [given, link, intercept] = [
    readMeasure(args, inputs.effect, family),
    readLink(args, family),
    args.get(inputs.intercept),
  ];
  if (family === "gaussian") return { family, link, intercept };
  const control = new Outcome(family, link);
  if (!control.moveTo(intercept) && given)
    throw badInput("intercept", `gives a mean that family ${family} cannot have on the ${link} scale.`);
  return { family, link, intercept, given, control: [control.mean] };
}

export function readScale(args: Arguments): GeeScale {
  const source = args.oneOf<Input<number>>(inputs.intercept, inputs.controlRisk, inputs.controlRate);
  if (!source || source === inputs.intercept) return readCoefficients(args);
  const family = source === inputs.controlRisk ? "binomial" : "poisson";
  if (args.has(inputs.family) && args.get(inputs.family) !== family)
    throw badInput("family", `is ${args.get(inputs.family)}, but ${source.name} is for family ${family}.`, {
      action: "leave-blank",
    });
  const [control, given] = [args.get(source), readMeasure(args, inputs.effect, family)];
  const link = readLink(args, family, given?.link);
  return { family, link, intercept: linkFunction(link, control), given, control: [control] };
}

export function readDispersion(args: Arguments, family: Family): number {
  if (args.oneOf(inputs.dispersion, sd) !== sd) return args.get(inputs.dispersion);
  if (family === "gaussian") return args.get(sd) ** 2;
  throw badInput(
    "sd",
    `is for family gaussian; for ${family} the variance follows from the mean, and sigma2 is the dispersion.`,
  );
}
