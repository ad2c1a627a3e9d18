// The one place where an outcome is read. It keeps the assumptions as they were stated, for the paragraph.
import { badInput } from "../../core/errors";
import {
  BINOMIAL,
  DISTRIBUTIONS,
  type Distribution,
  type DistributionName,
  GAUSSIAN,
  POISSON,
} from "../../core/outcomes/distributions";
import { type Link, MeanCursor } from "../../core/outcomes/links";
import type { Outcome } from "../../core/outcomes/outcome";
import { LINK_OF, type Measure, toLinkEffect } from "../../core/outcomes/scales";
import type { Arguments } from "../arguments";
import type { Input } from "../input";
import type { TestedStudy } from "../test-inputs";
import {
  MEASURES,
  betweenCv,
  contamination,
  followUp,
  nonAdherence,
  r2,
  r2Cluster,
  r2Subcluster,
  rateRatio,
  sd,
} from "./inputs";
import { listed, shown } from "../../core/words";

/** A family's own declarations of the inputs that state its outcome. */
export interface OutcomeInputs {
  effect: Input;
  risk: Input<number | number[]>;
  rate: Input<number | number[]>;
  link: Input<Link>;
  /** A measurement's variance, or a count's variance over its mean. */
  dispersion: Input<number>;
  /** The link of a risk, where neither link nor a ratio says. */
  riskLink: Link;
  /** Where an outcome may be given by its family and its intercept. Otherwise it is a measurement unless p0 or rate is given. */
  coefficients?: { family: Input<DistributionName>; intercept: Input<number> };
}

export interface StatedOutcome extends Outcome {
  /** The input that gives the effect in the outcome's own terms, if one does. */
  measure?: Input<number> & { name: Measure };
  /** A measurement that is analysed as its log. */
  isLogged?: boolean;
}

/** A measurement's spread is read with its correlations, so only its scale is needed here. */
export function measurement(isLogged: boolean): StatedOutcome {
  return { distribution: GAUSSIAN, link: isLogged ? "log" : "identity", dispersion: 1, isLogged };
}

function readMeasure(args: Arguments, effect: Input, distribution: Distribution): StatedOutcome["measure"] {
  const input = args.oneOf<Input>(effect, ...MEASURES);
  if (!input || input === effect) return undefined;
  if (distribution === (input === rateRatio ? POISSON : BINOMIAL)) return input as StatedOutcome["measure"];
  throw badInput(
    input.name,
    `is for ${input === rateRatio ? "a count, which needs rate" : "a yes-or-no outcome, which needs p0"}.`,
  );
}

export function readLink(args: Arguments, input: Input<Link>, distribution: Distribution, implied?: Link): Link {
  const link = args.optional(input) ?? implied ?? distribution.links[0];
  if (distribution.links.includes(link)) return link;
  const allowed = distribution.links.filter((own) => input.choices?.some(({ value }) => value === own));
  throw badInput(
    "link",
    `is ${link}, which needs p0, being for family binomial; for ${distribution.name} use ${listed(allowed)}.`,
  );
}

function readDispersion(
  args: Arguments,
  { dispersion, coefficients }: OutcomeInputs,
  distribution: Distribution,
): number {
  if (args.oneOf(dispersion, sd) === sd) {
    if (distribution === GAUSSIAN) return args.get(sd) ** 2;
    throw badInput(
      "sd",
      `is for family gaussian, a measurement; with ${distribution.mean.input} the variance follows from the mean${distribution.hasFixedVariance ? "" : `, and ${dispersion.name} is the dispersion`}.`,
    );
  }
  if (distribution.hasFixedVariance && !coefficients) {
    args.refuse([dispersion], `and ${distribution.mean.input} contradict each other; give only one of them`);
    return 1;
  }
  const value = args.get(dispersion);
  if (distribution === POISSON) args.restate(dispersion, `a variance of ${shown(value, 6)} times the mean`);
  return value;
}

/** A family that does not declare these inputs can never have been given them. */
function readFurther(args: Arguments, outcome: StatedOutcome): StatedOutcome {
  const given = (input: Input<number>): number => (args.has(input) ? args.get(input) : 0);
  const { distribution, control = [] } = outcome;
  if (distribution !== POISSON) args.refuse([followUp], "is for a count, which needs rate");
  if (!distribution.counting)
    args.refuse([betweenCv], "is for a risk or a rate, which needs p0 or rate. For a measurement give icc");
  if (new Set(control).size > 1)
    args.refuse(
      [nonAdherence, contamination, betweenCv],
      `needs one ${distribution.mean.input}, and not one for each period`,
    );
  if (args.has(followUp))
    Object.assign(outcome, { followUp: given(followUp), dispersion: outcome.dispersion / given(followUp) });
  if (args.has(betweenCv)) outcome.betweenCv = given(betweenCv);
  const adherence = { nonAdherence: given(nonAdherence), contamination: given(contamination) };
  const strays = adherence.nonAdherence + adherence.contamination;
  if (strays >= 1)
    throw badInput(
      "non_adherence",
      `and contamination add up to ${shown(strays)}, so the arms would not differ; their sum must be below 1.`,
    );
  if (strays > 0) outcome.adherence = adherence;
  const explained = { person: given(r2), subcluster: given(r2Subcluster), cluster: given(r2Cluster) };
  if (explained.person + explained.subcluster + explained.cluster > 0) outcome.explained = explained;
  return outcome;
}

export function readOutcome(args: Arguments, inputs: OutcomeInputs): StatedOutcome {
  const { risk, rate, coefficients } = inputs;
  const source = args.oneOf<Input<number | number[]>>(...(coefficients ? [coefficients.intercept] : []), risk, rate);
  const natural = source === risk ? BINOMIAL : source === rate ? POISSON : undefined;
  const named = coefficients && (!natural || args.has(coefficients.family)) ? args.get(coefficients.family) : undefined;
  if (natural && named && named !== natural.name)
    throw badInput("family", `is ${named}, but ${natural.mean.input} is for family ${natural.name}.`, {
      action: "leave-blank",
    });
  const distribution = natural ?? DISTRIBUTIONS[named ?? "gaussian"];
  const measure = readMeasure(args, inputs.effect, distribution);
  // An intercept is on the scale of the family's link or the one given, so there a ratio implies no other.
  const implied = natural && (measure ? LINK_OF[measure.name] : natural === BINOMIAL ? inputs.riskLink : undefined);
  if (!natural && !coefficients && (args.optional(inputs.link) ?? "identity") !== "identity")
    throw badInput(
      "link",
      `is ${args.get(inputs.link)}, which needs p0${args.get(inputs.link) === "log" ? " or rate" : ""}.`,
    );
  const link = readLink(args, inputs.link, distribution, implied);
  if (link !== "identity" || coefficients) args.infer(inputs.link, link);
  const control = natural && [args.get(source as Input<number | number[]>)].flat();
  const outcome = { distribution, link, measure, control, dispersion: readDispersion(args, inputs, distribution) };
  if (coefficients && !natural && distribution !== GAUSSIAN) {
    const at = new MeanCursor(outcome);
    if (!at.moveTo(args.get(coefficients.intercept)) && measure)
      throw badInput("intercept", `gives a mean that family ${named} cannot have on the ${link} scale.`);
    outcome.control = [at.mean];
  }
  return readFurther(args, outcome);
}

export function readEffect(args: Arguments, effect: Input<number>): number {
  return args.settled.effect ?? args.get(effect);
}

/** The effect on the link scale, where a search has settled it or a measure gives it. */
export function measuredEffect(args: Arguments, { link, control, measure }: StatedOutcome): number | undefined {
  return args.settled.effect ?? (measure && toLinkEffect(measure.name, args.get(measure), control as number[], link));
}

/** What a test must know of the scale on which its margins are given. */
export function marginScale(outcome: StatedOutcome): Omit<TestedStudy, "treatedShare"> {
  return {
    ratioAsEffect: (ratio) => marginAsEffect(outcome, ratio),
    isRiskDifference: outcome.distribution === BINOMIAL && outcome.link === "identity",
  };
}

/** A margin's ratio is of the same kind as the effect's, or else that of the link. */
function marginAsEffect({ link, control, measure }: StatedOutcome, ratio: number): number {
  if (measure && measure.name !== "p_treated")
    return toLinkEffect(measure.name, ratio, control as number[], link, "margin_ratio");
  if (link === "log" || link === "logit" || (link === "identity" && !control)) return Math.log(ratio);
  throw badInput(
    "margin_ratio",
    `does not say which ratio it is on the ${link} scale. Give margin, or the effect as a ratio too, or link log or logit.`,
  );
}
