import { type ExplainedError, isExplained } from "../../../core/errors";
import { sampleMoments } from "../../../core/longitudinal/plan/pilot-moments";
import { type Steps, attempt, complete } from "../../../core/steps";
import { type Cells, wordKey } from "../../../tables/cells";
import { Arguments } from "../../arguments";
import { control, decimal, missing, readReading } from "../../fits/inputs";
import { type Pilot, type PilotRange, readWidePilot } from "../../fits/pilot";
import type { CatalogEntry } from "../../function-spec";
import type { Input } from "../../input";
import type { NamedInputs } from "../../named-inputs";
import * as inputs from "./inputs";

const COMPANIONS: Input[] = [control, missing, decimal, inputs.pilotEntry, inputs.pilotPrior];
/** A pilot of fewer cells is read in a few milliseconds. */
const LARGE = 20_000;

/** A sensitivity table reads the same range for every cell. */
const pilots = new WeakMap<Cells, { companions: unknown[]; pilot: Pilot | ExplainedError }>();

function* pilotIn(args: Arguments, cells: Cells): Steps<Pilot | ExplainedError> {
  const reading = readReading(args);
  const rangeOf = (input: Input<Cells>): PilotRange | undefined =>
    args.has(input) ? { cells: args.get(input), source: args.source(input) } : undefined;
  const [entry, prior] = [rangeOf(inputs.pilotEntry), rangeOf(inputs.pilotPrior)];
  const companions = COMPANIONS.map((input) => args.cells(input));
  const known = pilots.get(cells);
  if (known?.companions.every((value, i) => value === companions[i])) return known.pilot;
  const range = { cells, source: args.source(inputs.pilot) };
  const pilot = yield* attempt(() => readWidePilot("pilot", range, reading, entry, prior));
  pilots.set(cells, { companions, pilot });
  return pilot;
}

export function readPilot(args: Arguments): Pilot | undefined {
  const cells = args.optional(inputs.pilot);
  if (!cells) {
    args.refuse([inputs.pilotEntry, inputs.pilotPrior], "needs pilot; without pilot data use entry_sd and prior_sd");
    return undefined;
  }
  args.refuse([inputs.prevalence, inputs.exposureCorrelation], "contradicts pilot, which replaces pe and rho_e", {
    action: "leave-blank",
  });
  args.refuse([inputs.entrySd, inputs.priorSd], "is for use without pilot; with it use pilot_entry and pilot_prior");
  const pilot = complete(pilotIn(args, cells));
  if (isExplained(pilot)) throw pilot;
  return pilot;
}

/** Reads a large pilot with pauses, so that `readPilot`, which cannot pause, finds it done. Faults are left to that. */
export function* preloadPilot(planner: CatalogEntry, named: NamedInputs): Steps<void> {
  const cells = named.get(wordKey(inputs.pilot.name))?.cells;
  if (!cells || cells.length * cells[0].length < LARGE) return;
  const keys = [inputs.pilot, ...COMPANIONS].map(({ name }) => wordKey(name));
  yield* attempt(function* () {
    const args = Arguments.of(planner, new Map([...named].filter(([key]) => keys.includes(key))));
    const pilot = yield* pilotIn(args, args.get(inputs.pilot));
    if (!isExplained(pilot)) yield* sampleMoments(pilot.people);
  });
}
