import type { ReactElement } from "react";
import { percent } from "../../catalog/answers/words";
import type { Table } from "../../catalog/results";
import { VARIANCE_NAMES, recommendedRow, simulatedBands } from "../../wizard/designs/simulation";
import { ChartFigure } from "../charts/ChartFigure";
import { intervals } from "../charts/drawings";
import { Figures } from "../widgets/Figures";

/** How a cluster trial's test fares under each variance. `level` is the coverage that it should have. */
export function SimulatedVariances({ table, level }: { table: Table; level: number }): ReactElement {
  const [coverage, power] = [simulatedBands(table, "coverage"), simulatedBands(table, "power")];
  return (
    <details>
      <summary>Other variances</summary>
      <div className="stack">
        <ChartFigure
          title="Coverage of the confidence interval"
          description="Listed in the table that follows."
          drawing={intervals(coverage, "Coverage, with 95% Monte Carlo bands", level, true)}
          height={190}
        />
        <Figures
          caption="Simulated performance"
          header={["Variance", "Coverage", "Power"]}
          rows={coverage.map(({ label, value }, i) => [VARIANCE_NAMES[label], percent(value), percent(power[i].value)])}
        />
        <p className="quiet">
          Where coverage is below the dashed line, that variance is too small and its power is overstated. The result
          above is that of the one to use: {VARIANCE_NAMES[recommendedRow(table) ?? ""]}.
        </p>
      </div>
    </details>
  );
}
