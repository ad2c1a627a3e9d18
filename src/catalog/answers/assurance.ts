// Gives every power and sample-size function the option priors.
import { assurance } from "../../core/assurance";
import { NoSolutionError, badInput, grouped, isExplained, shown } from "../../core/errors";
import { bisect, smallestSufficient } from "../../core/numerics/roots";
import { checkTargetPower } from "../../core/power";
import { roundSample } from "../../core/solve";
import { type Steps, attempt, mapSteps } from "../../core/steps";
import type { Arguments } from "../arguments";
import { bothTails, power as targetPower, round } from "../common-inputs";
import type { Family, FunctionSpec, Work } from "../function-spec";
import type { Input } from "../input";
import { resultSteps } from "../run";
import type { Assurance, Change, Planning } from "./plan";
import { type Prior, atCentres, movesEffect, priors, readPriors } from "./priors";

const LARGEST_SEARCHED = 1e12;

class Assured implements Assurance {
  readonly centre: Arguments;
  private readonly priors: Prior[];
  private readonly planning: Planning;
  private readonly powerSpec: FunctionSpec;

  constructor({ planning, functions }: Family, { leading, options }: FunctionSpec, args: Arguments) {
    this.planning = planning as Planning;
    this.powerSpec = functions.find(({ name }) => name === this.planning.powerFunction) as FunctionSpec;
    this.priors = readPriors(args, [...leading, ...options]);
    this.centre = atCentres(args, this.priors);
    if (args.get(bothTails) && this.priors.some(({ input }) => movesEffect(input)))
      throw badInput(
        "both_tails",
        "contradicts priors on the effect, under which only rejections in the direction of the prior's centre count.",
      );
  }

  *power(...changes: Change[]): Steps<number> {
    const design = this.centre.changed(...changes);
    const directed = design.settling({ side: this.planning.departure(design) < 0 ? -1 : 1 });
    const [{ powerSpec }, inputs] = [this, this.priors.map(({ input }) => input)];
    function* powerAt(values: number[]): Steps<number> {
      return (yield* resultSteps(
        powerSpec,
        directed.changed(...values.map((value, i): Change => [inputs[i], value])),
      )) as number;
    }
    return yield* assurance(
      this.priors.map(({ quantile }) => quantile),
      powerAt,
    );
  }

  /** Sizes too small to analyse have no power. */
  private *powerOrNone(...changes: Change[]): Steps<number> {
    const power = yield* attempt(() => this.power(...changes));
    return isExplained(power) ? 0 : power;
  }

  *least(input: Input, ...changes: Change[]): Steps<number> {
    const [target, design] = [this.centre.get(targetPower), this.centre.changed(...changes)];
    const { step = 1, most = LARGEST_SEARCHED } = this.planning.sizesOf?.(input, design) ?? {};
    const largest = Math.floor(most / step);
    const ceiling = yield* this.power(...changes, [input, largest * step]);
    checkTargetPower(target, this.planning.readTest(design.changed([input, largest * step])));
    if (ceiling < target) {
      throw new NoSolutionError(
        `No ${input.name} reaches power ${shown(target)} averaged over priors; its ceiling${most < LARGEST_SEARCHED ? `, at ${grouped(largest * step)},` : ""} is ${shown(ceiling, 3)}. Lower power, or narrow the priors.`,
        { input: "priors" },
      );
    }
    const powerAt = (count: number): Steps<number> => this.powerOrNone(...changes, [input, count * step]);
    function* suffices(count: number): Steps<boolean> {
      return (yield* powerAt(count)) >= target;
    }
    return step * ((yield* smallestSufficient(suffices, 1, largest)) ?? largest);
  }

  /** The same, rounded as `round` asks. */
  *rounded(input: Input): Steps<number> {
    const [rounding, target, whole] = [this.centre.get(round), this.centre.get(targetPower), yield* this.least(input)];
    if (rounding === "up") return whole;
    const reaches = (size: number): Steps<boolean> => mapSteps(this.powerOrNone([input, size]), (own) => own >= target);
    const [, high] = yield* bisect(
      Math.max(1, whole - 1),
      whole,
      reaches,
      (short, enough) => enough - short <= 1e-7 * enough,
    );
    return roundSample(high, rounding, this.planning.fixedGroups?.(this.centre.changed([input, whole]))?.groups);
  }
}

function assuredAnswer(family: Family, spec: FunctionSpec, args: Arguments): Work {
  const [assured, [input]] = [new Assured(family, spec, args), spec.solves as Input[]];
  if (spec.runAssured) return spec.runAssured(assured);
  return !input ? assured.power() : spec.options.includes(round) ? assured.rounded(input) : assured.least(input);
}

/** The functions that find an effect or simulate would pass priors over as a sibling's input, and so they refuse it. */
export function withPriors(family: Family, spec: FunctionSpec): FunctionSpec {
  if (spec.solves && !spec.solves.some(movesEffect))
    return {
      ...spec,
      options: [...spec.options, priors],
      run: (args) => (args.has(priors) ? assuredAnswer(family, spec, args) : spec.run(args)),
    };
  if (!spec.solves && !spec.simulates) return spec;
  return {
    ...spec,
    run(args: Arguments): Work {
      if (args.others.has(priors.name))
        throw badInput("priors", `is for the power and sample-size functions, and not for ${spec.name}.`);
      return spec.run(args);
    },
  };
}
