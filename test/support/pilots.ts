// Simulated pilots whose true inputs are known, as the columns that a fit takes.
import { tabulate } from "../../src/core/numerics/arrays";
import { asColumns } from "./calls";

/** A stepped wedge, or with one period a parallel trial. `draw` gives an outcome from the sum of the random effects. */
export function clusterPilot(random, { clusters, periods = 1, size, clusterSd, periodSd = 0 }, draw) {
  const records = tabulate(clusters, (cluster) => {
    const own = clusterSd * random.normal();
    return tabulate(periods, (period) => {
      const treatment = periods > 1 ? Number(period > cluster % (periods - 1)) : cluster % 2;
      const level = own + periodSd * random.normal();
      return tabulate(size, () => ({ ...draw(level, treatment), cluster, period, treatment }));
    });
  });
  return asColumns(records.flat(2));
}

/** People in two arms, with a level and a slope of their own and a residual SD of 1. */
export function visitPilot(random, { people, visits, levelSd, slopeSd = 0 }) {
  const records = tabulate(people, (subject) => {
    const [level, slope] = [levelSd * random.normal(), slopeSd * random.normal()];
    return tabulate(visits, (time) => ({
      outcome: level + slope * time + random.normal(),
      subject,
      time,
      treatment: subject % 2,
    }));
  });
  return asColumns(records.flat());
}
