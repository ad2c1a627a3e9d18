// Simulated tables that are laid out as real exports are.
import { RandomStream } from "../../src/core/numerics/random";

const range = (count) => [...Array(count).keys()];

/** A two-arm trial with uneven visits, in which 24 of 50 people leave, and their later rows are NA. */
export function depressionTrial() {
  const random = new RandomStream(5, 0);
  const rows = range(50).flatMap((person) => {
    const [level, seen] = [8 * random.normal(), person < 24 ? 1 + (person % 4) : 5];
    return [0, 2, 3, 5, 8].map((month, visit) => {
      const score = Math.round(30 + level - (visit > 0 ? 5 + 4 * (person % 2) : 0) + 5 * random.normal());
      return [person + 1, person % 2 ? "BtheB" : "TAU", month, visit < seen ? score : "NA"];
    });
  });
  return [["patient", "arm", "month", "bdi"], ...rows];
}

/** Counts for 40 practices over 6 quarters, in four sequences. Each practice's level drifts. */
export function screeningWedge() {
  const random = new RandomStream(11, 0);
  const rows = range(40).flatMap((site) => {
    const size = Math.round(30 * Math.exp(0.6 * Math.abs(random.normal()) + 2));
    let level = 0.12 * random.normal();
    return range(6).map((period) => {
      const treated = Number(period > site % 4);
      level += 0.05 * random.normal();
      const risk = Math.min(0.98, Math.max(0.02, 0.5 + level + 0.03 * treated));
      return [
        site + 1,
        `${2016 + (period >> 2)}Q${(period % 4) + 1}`,
        (site % 4) + 1,
        Math.round(size * risk),
        size,
        period + 1,
        treated,
      ];
    });
  });
  return [["site_id", "quarter", "cohort", "screened_num", "screened_denom", "period", "treated"], ...rows];
}

export const asCsv = (rows) => Buffer.from(rows.map((row) => row.join()).join("\n"));
