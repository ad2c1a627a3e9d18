import { badInput, isExplained } from "../../core/errors";
import { sum } from "../../core/numerics/arrays";
import { type Group, roundSample } from "../../core/solve";
import { type Steps, attempt } from "../../core/steps";
import { analysis } from "../analysis-input";
import { Arguments } from "../arguments";
import { cellLabelled, headlineOf } from "../by-name/cell-address";
import { roundOf } from "../common-inputs";
import { CALCULATIONS } from "../entries";
import type { CatalogEntry } from "../function-spec";
import type { Input } from "../input";
import type { NamedInputs } from "../named-inputs";
import { type Result, type Table, lookUp } from "../results";
import { resultSteps } from "../run";
import type { Change, Plan, Planning } from "./plan";
import { atCentres, readPriors } from "./priors";
import { listed } from "../../core/words";

export interface CompletedPlan extends Plan {
  entry: CatalogEntry;
}

export function isPlan({ solves, simulates }: CatalogEntry): boolean {
  return !!solves || !!simulates;
}

export function powerEntryOf({ family }: CatalogEntry): CatalogEntry {
  return CALCULATIONS.find(({ name }) => name === family.planning?.powerFunction) as CatalogEntry;
}

/** A simulation's inputs as its formula takes them. */
export function formulaInputs(entry: CatalogEntry, named: NamedInputs): NamedInputs {
  const args = Arguments.of(entry, named);
  const df = args.get(analysis) === "formula" ? entry.simulates?.df(args) : undefined;
  return df === undefined ? named : new Map(named).set("df", { name: "df", cells: [[df]] });
}

/** The size of each group: rounded up from an exact answer, or else as near to a given total as whole units allow. */
function wholeGroups(groups: Group[], n: number, isExact: boolean): number[] {
  if (isExact) return groups.map(({ share, unit }) => roundSample(n * share, "groups", [{ share: 1, unit }]));
  const sizes = groups.map(({ share, unit }) => unit * Math.max(1, Math.round((n * share) / unit)));
  if (groups[0].unit === 1 && groups.length > 1) sizes[0] = Math.max(1, Math.ceil(n - sum(sizes.slice(1)) - 1e-9));
  return sizes;
}

function wholeSizes(
  planning: Planning,
  design: Arguments,
  size: Input<number> | undefined,
  isExact: boolean,
): Change[] {
  if (!size) return [];
  const fixed = planning.fixedGroups?.(design, isExact);
  if (!fixed) return [[size, roundSample(design.get(size), "up")]];
  const sizes = wholeGroups(fixed.groups, design.get(size), isExact);
  return [[size, sum(sizes)], ...fixed.restate(sizes)];
}

/** The question's own arguments with its answer among them. */
function answered({ solves = [] }: CatalogEntry, asked: Arguments, result: Result): Arguments {
  if (solves[0]?.name === "effect") return asked.settling({ effect: result as number });
  return asked.changed(
    ...solves.map((input): Change => [
      input,
      Math.max(1, (Array.isArray(result) ? lookUp(result, input.name) : result) as number),
    ]),
  );
}

/** The n that was given and the one that whole clusters make, where they differ by more than rounding. */
export function sizeChange({ entry, asked, design }: CompletedPlan): [given: number, used: number] | undefined {
  const n = (entry.simulates ? undefined : entry.inputs.get("n")) as Input<number> | undefined;
  return n && Math.abs(asked.get(n) - design.get(n)) >= 1 ? [asked.get(n), design.get(n)] : undefined;
}

export function* completePlan(entry: CatalogEntry, named: NamedInputs): Steps<CompletedPlan> {
  const { planning } = entry.family;
  if (!planning || !isPlan(entry)) {
    const others = CALCULATIONS.filter((other) => other.family === entry.family && isPlan(other)).map(
      ({ name }) => name,
    );
    throw badInput("function", `is ${entry.name}, which completes no design. Use ${listed(others)}.`);
  }
  const [asked, powerEntry, round] = [Arguments.of(entry, named), powerEntryOf(entry), roundOf(entry)];
  const show = entry.inputs.get("show");
  const result = yield* resultSteps(entry, round ? asked.changed([round, "none"]) : show ? asked.without(show) : asked);
  const unrounded = entry.simulates
    ? Arguments.of(powerEntry, formulaInputs(entry, named))
    : answered(entry, asked, result);
  const centred = atCentres(unrounded, readPriors(unrounded, [...powerEntry.inputs.values()]));
  const changes = wholeSizes(planning, centred, powerEntry.inputs.get("n") as Input<number> | undefined, !!round);
  const whole = unrounded.changed(...changes);
  const design = centred.changed(...changes);
  const headline = headlineOf(entry, asked) ?? "";
  const power = entry.simulates ? cellLabelled(result as Table, headline) : yield* resultSteps(powerEntry, whole);
  if (typeof power !== "number") throw badInput("clusters", `are too few for the ${headline} of ${entry.name}.`);
  return {
    entry,
    asked,
    result,
    design,
    summary: { ...(yield* planning.summarise(design)), power },
    test: planning.readTest(design),
    analysis: planning.readAnalysis(design),
    *powerWith(...others: Change[]): Steps<number | undefined> {
      const other = yield* attempt(() => resultSteps(powerEntry, design.changed(...others)));
      return isExplained(other) ? undefined : (other as number);
    },
  };
}
