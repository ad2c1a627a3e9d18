import { tabulate } from "../../core/numerics/arrays";
import { RandomStream } from "../../core/numerics/random";
import { decimals } from "../../core/words";
import type { Position } from "../../hosts/area";
import type { Patch, SheetValue } from "../../hosts/workbook";
import type { AnalysisId } from "../data/analyses";
import { Layout, STYLES } from "./layout";

const rounded = (value: number): number => decimals(value, 2);

/** Each gives a header and rows. */
const GENERATORS: Record<AnalysisId, (random: RandomStream) => SheetValue[][]> = {
  trial: (random) => [
    ["patient", "arm", "month", "score"],
    ...tabulate(80, (person) => {
      const [level, seen] = [6 * random.normal(), random.normal() > 0.8 ? 2 + (person % 3 === 0 ? 1 : 0) : 4];
      return [0, 3, 6, 12]
        .slice(0, seen)
        .map((month) => [
          person + 1,
          person % 2 ? "Therapy" : "Usual care",
          month,
          rounded(30 + level - (0.3 + 0.3 * (person % 2)) * month + 5 * random.normal()),
        ]);
    }).flat(),
  ],
  cohort: (random) => [
    ["subject", "month", "exposed", "score"],
    ...tabulate(60, (person) => {
      const [level, slope, habit] = [6 * random.normal(), 0.4 * random.normal(), random.normal()];
      return [0, 3, 6, 9, 12].map((month) => [
        person + 1,
        month,
        Number(habit + random.normal() > 0.6),
        rounded(50 + level + (slope - 0.2) * month + 4 * random.normal()),
      ]);
    }).flat(),
  ],
  cluster: (random) => [
    ["site", "period", "treated", "score"],
    ...tabulate(12, (site) => {
      const level = 0.3 * random.normal();
      return tabulate(5, (period) => {
        const treated = Number(period > site % 4);
        const expected = 10 + level + 0.1 * period + 0.4 * treated + 0.2 * random.normal();
        return tabulate(10, () => [`Site ${site + 1}`, period + 1, treated, rounded(expected + random.normal())]);
      }).flat();
    }).flat(),
  ],
  crossover: (random) => [
    ["subject", "period", "active", "response"],
    ...tabulate(24, (person) => {
      const level = 2 * random.normal();
      return tabulate(4, (period) => [
        person + 1,
        period + 1,
        (person + period) % 2,
        rounded(20 + level + ((person + period) % 2) + 1.5 * random.normal()),
      ]);
    }).flat(),
  ],
  clustered: (random) => [
    ["family", "exposed", "outcome"],
    ...tabulate(100, (family) => {
      const level = 0.7 * random.normal();
      return tabulate(4, () => [family + 1, family % 2, Number(level + 0.4 * (family % 2) + random.normal() > 0.9)]);
    }).flat(),
  ],
};

/** Made-up data to try an analysis on, labelled as such. */
export function sampleData(kind: AnalysisId, origin: Position): Patch {
  const [header, ...rows] = GENERATORS[kind](new RandomStream(1, 0));
  const layout = new Layout(origin);
  layout.row(["Simulated data, not from a real study"], STYLES.note);
  layout.row(header, STYLES.heading);
  for (const row of rows) layout.row(row);
  return layout.patch({ columnWidths: [] });
}
