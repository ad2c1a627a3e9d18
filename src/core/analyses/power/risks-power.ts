// Pearson's test of two risks, with no continuity correction.
import { sum } from "../../numerics/arrays";
import { probabilitiesFromLogs } from "../../numerics/counts";
import { powerOf } from "../../power";
import { type Test, criticalValue, statisticOf } from "../../test";

export interface ArmRisk {
  people: number;
  risk: number;
}

/** With fewer expected events than this in an arm, or fewer people without one, the normal is out by over a point. */
const FEW_EVENTS = 25;

/** The standard error of the difference under the null, from the two arms together. */
export function pooledSe(control: ArmRisk, treated: ArmRisk): number {
  const risk = (control.people * control.risk + treated.people * treated.risk) / (control.people + treated.people);
  return Math.sqrt(risk * (1 - risk) * (1 / control.people + 1 / treated.people));
}

/** Each result that an arm could have, with its chance. A number of people that is not whole is a mix of its neighbours. */
function results({ people, risk }: ArmRisk): (ArmRisk & { chance: number })[] {
  const [below, reach] = [Math.floor(people + 1e-9), 6 * Math.sqrt(people * risk * (1 - risk)) + 4];
  return [below, below + 1].flatMap((size) => {
    const weight = 1 - Math.abs(size - people);
    if (weight < 1e-9 || size === 0) return [];
    const [from, to] = [Math.max(0, Math.floor(size * risk - reach)), Math.min(size, Math.ceil(size * risk + reach))];
    const logs = [0];
    for (let events = from; events < to; events++)
      logs.push(logs[events - from] + Math.log(((size - events) * risk) / ((events + 1) * (1 - risk))));
    return probabilitiesFromLogs(logs).map((chance, i) => ({
      people: size,
      risk: (from + i) / size,
      chance: weight * chance,
    }));
  });
}

/** With few events, every table that could come is tried. */
export function pearsonPower(control: ArmRisk, treated: ArmRisk, test: Test): number {
  const [arms, difference] = [[control, treated], treated.risk - control.risk];
  const events = arms.map(({ people, risk }) => people * Math.min(risk, 1 - risk));
  if (Math.min(...events) >= FEW_EVENTS || Math.max(...events) > 1e5) {
    const se = Math.sqrt(sum(arms.map(({ people, risk }) => (risk * (1 - risk)) / people)));
    return powerOf(difference, se, Infinity, test, { se: pooledSe(control, treated), df: Infinity });
  }
  const [critical, side, others] = [criticalValue(test), test.side ?? (difference < 0 ? -1 : 1), results(treated)];
  let power = 0;
  for (const one of results(control))
    for (const other of others)
      if (statisticOf(other.risk - one.risk, pooledSe(one, other), side, test) > critical)
        power += one.chance * other.chance;
  return Math.min(1, power);
}
