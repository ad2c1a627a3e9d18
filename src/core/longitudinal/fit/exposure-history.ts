import { zeros } from "../../numerics/arrays";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import { modelledExposure } from "../design-columns";
import type { MeanDesign } from "../study";
import type { Visits } from "./visits";

export interface History {
  /** For each row. */
  accumulated: Float64Array;
  /** How many people whose exposure changes have a visit without one. */
  incomplete: number;
}

/**
 * Each row's cumulative exposure, as the planner defines it. A visit that was missed takes the exposure of the next
 * one seen. Where most people start at the first visit, the others are taken to have missed it, and not to have joined later.
 * Exposure began `lead` before the first visit.
 */
export function* exposureHistory(
  { people, time, shared, scales }: Visits,
  exposure: Float64Array,
  design: Omit<MeanDesign, "times">,
  lead: number = 0,
): Steps<History> {
  const history = { accumulated: zeros(exposure.length), incomplete: 0 };
  const visitAt = new Map(shared?.map((own, visit) => [own, visit]));
  const startTogether = people.filter(([first]) => visitAt.get(time[first]) === 0).length >= (2 / 3) * people.length;
  const meter = new Meter();
  for (const rows of people) {
    if (meter.isDue(100 * (shared ?? rows).length + 1000)) yield;
    const own = rows.map((row) => time[row]);
    const times = shared ? shared.slice(startTogether ? 0 : visitAt.get(own[0])) : [...own];
    if (times.length < 2) times.push(times[0] + scales.typicalGap);
    let next = 0;
    const filled = times.map((at) => exposure[rows[own[next] < at && next < rows.length - 1 ? ++next : next]]);
    const totals = modelledExposure({ ...design, times }, filled, lead * filled[0]);
    let visit = 0;
    for (const row of rows) history.accumulated[row] = totals[(visit = times.indexOf(time[row], visit))];
    if (visit >= rows.length && rows.some((row) => exposure[row] !== exposure[rows[0]])) history.incomplete++;
  }
  return history;
}
