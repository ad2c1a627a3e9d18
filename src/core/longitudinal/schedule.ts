import { badInput } from "../errors";
import { tabulate } from "../numerics/arrays";
import { shown } from "../words";

export function evenTimes(visits: number, spacing: number): number[] {
  return tabulate(visits + 1, (j) => j * spacing);
}

export function followUp(times: number[]): number {
  return times[times.length - 1] - times[0];
}

export function checkTimes(times: number[]): void {
  const at = times.findIndex((time, j) => j > 0 && time <= times[j - 1]);
  if (at < 0) return;
  throw badInput(
    "times",
    `has ${shown(times[at])} after ${shown(times[at - 1])}; visit times must rise. An empty cell in the range can arrive as 0.`,
  );
}

export function checkOnePerVisit(name: string, values: unknown[], times: number[], otherwise: string = ""): void {
  if (values.length === times.length) return;
  throw badInput(name, `has ${values.length} values; it needs ${otherwise}r + 1 = ${times.length}, one a visit.`);
}

/** From one prevalence, the first and last, or one a visit. */
export function prevalenceByVisit(given: number[], times: number[]): number[] {
  if (given.length > 2) {
    checkOnePerVisit("pe", given, times, "one, two (first and last) or ");
    return given;
  }
  const change = given[given.length - 1] - given[0];
  return times.map((time) => given[0] + (change * (time - times[0])) / followUp(times));
}

/** Retention when `dropout` is lost by the last visit at a constant hazard. */
export function retentionFromDropout(dropout: number, times: number[]): number[] {
  return times.map((time) => (dropout === 0 ? 1 : (1 - dropout) ** ((time - times[0]) / followUp(times))));
}

export function checkedRetention(name: string, retention: number[], times: number[]): number[] {
  checkOnePerVisit(name, retention, times);
  const at = retention.findIndex((share, j) => j > 0 && share > retention[j - 1]);
  if (at > 0) {
    throw badInput(
      name,
      `rises from ${shown(retention[at - 1])} to ${shown(retention[at])}; it is the share still seen, so it can only fall.`,
    );
  }
  return retention;
}
