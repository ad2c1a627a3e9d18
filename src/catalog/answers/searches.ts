// Under priors or a named analysis, a size or an effect has no formula. It is found by asking the family's power function.
import { assurance } from "../../core/assurance";
import { InputError, NoSolutionError, badInput, isExplained } from "../../core/errors";
import { clamp } from "../../core/numerics/arrays";
import { normalCdf, normalQuantile } from "../../core/numerics/normal";
import { bisect, smallestSufficient } from "../../core/numerics/roots";
import { checkTargetPower } from "../../core/power";
import { type Rounding, roundSample } from "../../core/solve";
import { type Steps, attempt, mapSteps, rememberedSteps } from "../../core/steps";
import { grouped, shown } from "../../core/words";
import { analysis, underAnalysis } from "../analysis-input";
import type { Arguments } from "../arguments";
import { bothTails, power as targetPower, roundOf } from "../common-inputs";
import type { Declared, Family, FunctionSpec, Work } from "../function-spec";
import type { Input } from "../input";
import { resultSteps } from "../run";
import type { Change, Planning, PowerSearch } from "./plan";
import { type Prior, atCentres, movesEffect, priors, readPriors } from "./priors";

const [LARGEST_SEARCHED, LARGE_IN_STEPS] = [1e12, 20];
/** How near to its target the power at a detectable effect must come, by formula and by simulation. */
const [CLOSE, CLOSE_IF_SIMULATED] = [1e-10, 0.002];

function hasAnalysis(args: Arguments, planning: Planning | undefined): boolean {
  return args.optional(planning?.analysis ?? analysis) !== "formula";
}

class Searched implements PowerSearch {
  readonly centre: Arguments;
  private readonly priors: Prior[];
  private readonly planning: Planning;
  private readonly powerSpec: FunctionSpec;

  constructor(
    private readonly family: Family,
    private readonly spec: Declared,
    private readonly args: Arguments,
  ) {
    this.planning = family.planning as Planning;
    this.powerSpec = family.functions.find(({ name }) => name === this.planning.powerFunction) as FunctionSpec;
    this.priors = readPriors(args, [...spec.leading, ...spec.options]);
    this.centre = atCentres(args, this.priors);
    if (args.get(bothTails) && this.priors.some(({ input }) => movesEffect(input)))
      throw badInput(
        "both_tails",
        "contradicts priors on the effect, under which only rejections in the direction of the prior's centre count.",
      );
  }

  underFormula(): PowerSearch {
    const { family, spec, args, planning } = this;
    return hasAnalysis(args, planning)
      ? new Searched(family, spec, underAnalysis(args, "formula", planning.analysis))
      : this;
  }

  *power(...changes: Change[]): Steps<number> {
    const design = this.centre.changed(...changes);
    if (this.priors.length === 0) return (yield* resultSteps(this.powerSpec, design)) as number;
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

  /**
   * The formula's answer for a nominal power, which is raised or lowered until the analysis's own power there is
   * `isClose` to the target. On the probit scale the two powers differ by little more than a constant.
   */
  private *byFormula(
    input: Input,
    plain: Arguments,
    powerWith: (answer: number) => Steps<number>,
    isClose: (miss: number, round: number) => boolean,
  ): Steps<number> {
    const spec = this.family.functions.find(
      ({ solves }) => solves?.length === 1 && solves[0] === input,
    ) as FunctionSpec;
    const target = plain.get(targetPower);
    let [nominal, slope] = [normalQuantile(target), 1];
    let last: { nominal: number; miss: number } | undefined;
    for (let round = 0; ; round++) {
      const answer = (yield* resultSteps(
        spec,
        plain.changed([targetPower, clamp(normalCdf(nominal), 1e-9, 1 - 1e-9)]),
      )) as number;
      if (isClose(Infinity, round)) return answer;
      const reached = yield* powerWith(answer);
      if (isClose(Math.abs(reached - target), round)) return answer;
      const miss = normalQuantile(clamp(reached, 0.01, 1 - 1e-9)) - normalQuantile(target);
      if (last) slope = clamp((miss - last.miss) / (nominal - last.nominal) || 1, 0.1, 3);
      last = { nominal, miss };
      nominal -= miss / slope;
    }
  }

  *effect(input: Input): Steps<number> {
    const { centre, planning } = this;
    let miss = Infinity;
    let isSimulated = false;
    function* powerWith(effect: number): Steps<number> {
      const design = centre.settling({ effect });
      const real = yield* planning.realPower(design);
      [miss, isSimulated] = [Math.abs(real.power - centre.get(targetPower)), real.isSimulated];
      return real.power;
    }
    const isClose = (own: number, round: number): boolean =>
      own < (isSimulated ? CLOSE_IF_SIMULATED : CLOSE) || (round > 11 && own < Infinity);
    const found = yield* attempt(() =>
      this.byFormula(input, underAnalysis(centre, "formula", planning.analysis), powerWith, isClose),
    );
    if (isExplained(found) && (miss === Infinity || found instanceof InputError)) throw found;
    if (!isExplained(found) && miss < 5 * CLOSE_IF_SIMULATED) return found;
    throw new NoSolutionError(
      `No effect gives this analysis power ${shown(centre.get(targetPower))}. The study must be larger.`,
      { input: "power" },
    );
  }

  *least(input: Input, ...changes: Change[]): Steps<number> {
    const [target, design] = [this.centre.get(targetPower), this.centre.changed(...changes)];
    const { step = 1, most = LARGEST_SEARCHED } = this.planning.sizesOf?.(input, design) ?? {};
    const largest = Math.floor(most / step);
    const known = new Map<number, number>();
    const powerWith = (count: number): Steps<number> =>
      rememberedSteps(known, count, () => this.powerOrNone(...changes, [input, count * step]));
    const checkCeiling = (ceiling: number): void => {
      if (ceiling >= target) return;
      const [how, remedy] =
        this.priors.length > 0 ? ["averaged over priors", "narrow the priors"] : ["with this analysis", "add clusters"];
      throw new NoSolutionError(
        `No ${input.name} reaches power ${shown(target)} ${how}; its ceiling${most < LARGEST_SEARCHED ? `, at ${grouped(largest * step)},` : ""} is ${shown(ceiling, 3)}. Lower power, or ${remedy}.`,
        { input: this.priors.length > 0 ? "priors" : "power" },
      );
    };
    const ceiling = (): Steps<number> => this.power(...changes, [input, largest * step]);
    let guess = 1;
    if (this.priors.length > 0 && !hasAnalysis(design, this.planning)) {
      const highest = yield* ceiling();
      checkTargetPower(target, this.planning.readTest(design.changed([input, largest * step])));
      checkCeiling(highest);
    } else {
      const plain = underAnalysis(design, "formula", this.planning.analysis);
      const tried = (size: number): Steps<number> => powerWith((guess = Math.ceil(size / step)));
      // A size on the t takes most of the time, and in a large study one on the normal is as good a first guess.
      const df = this.spec.options.find(({ name }) => name === "df") as Input;
      const onNormal = plain.changed([df, "normal"]);
      const first = yield* attempt(() => this.byFormula(input, onNormal, tried, () => true));
      const start = typeof first === "number" && first >= LARGE_IN_STEPS * step ? onNormal : plain;
      const near = yield* attempt(() =>
        this.byFormula(input, start, tried, (miss, round) => miss < 0.02 || round === 2),
      );
      if (near instanceof InputError) throw near;
      if (typeof near === "number") guess = Math.ceil(near / step);
      // An analysis that does not suit the design is refused here, and not taken for one with no power.
      this.planning.readAnalysis(design.changed([input, Math.min(guess, largest) * step]));
    }
    const found = yield* smallestSufficient(
      (count) => mapSteps(powerWith(count), (own) => own >= target),
      1,
      largest,
      guess,
    );
    if (found === undefined) checkCeiling(yield* ceiling());
    return step * (found ?? largest);
  }

  /** The same, rounded as `round` asks. */
  *rounded(input: Input, rounding: Rounding): Steps<number> {
    const [target, whole] = [this.centre.get(targetPower), yield* this.least(input)];
    const design = this.centre.changed([input, whole]);
    const groups = this.planning.fixedGroups?.(design, true)?.groups;
    if (rounding === "up" || (rounding === "groups" && roundSample(whole, rounding, groups) === whole)) return whole;
    const reaches = (size: number): Steps<boolean> => mapSteps(this.powerOrNone([input, size]), (own) => own >= target);
    const short = Math.max(1, whole - (this.planning.sizesOf?.(input, design).step ?? 1));
    const [, exact] = yield* bisect(short, whole, reaches, (low, high) => high - low <= 1e-7 * high);
    return roundSample(exact, rounding, groups);
  }
}

function searchedAnswer(family: Family, spec: Declared, args: Arguments): Work {
  const [search, [input]] = [new Searched(family, spec, args), spec.solves as Input[]];
  if (spec.runSearched) return spec.runSearched(search);
  if (!input) return search.power();
  if (movesEffect(input)) return search.effect(input);
  const round = roundOf(spec);
  return round ? search.rounded(input, args.get(round)) : search.least(input);
}

/** Gives a planning question or a simulation the option analysis, and priors where it can take them. */
export function withSearches(family: Family, spec: Declared): FunctionSpec {
  if (!spec.solves && !spec.simulates) return spec as FunctionSpec;
  const takesPriors = !!spec.solves && !spec.solves.some(movesEffect);
  return {
    ...spec,
    options: [...spec.options, ...(takesPriors ? [priors] : []), family.planning?.analysis ?? analysis],
    run(args: Arguments): Work {
      // It would otherwise be passed over, as a sibling's input.
      if (args.others.has(priors.name))
        throw badInput("priors", `is for the power and sample-size functions, and not for ${spec.name}.`);
      const isSearched = args.has(priors) || (!!spec.solves?.length && hasAnalysis(args, family.planning));
      return isSearched || !spec.run ? searchedAnswer(family, spec, args) : spec.run(args);
    },
  };
}
