import { entryNamed } from "../../catalog";
import { Arguments } from "../../catalog/arguments";
import { type FitData, withFitData } from "../../catalog/fits/fit-rows";
import type { ColumnInput } from "../../catalog/input";
import { namedInputs } from "../../catalog/named-inputs";
import type { Factor } from "../../core/data-rows";
import { isExplained } from "../../core/errors";
import { type Steps, complete } from "../../core/steps";
import type { Periods } from "../../tables/data-table";
import { type Setup, fitColumns, fitInputs, treatmentLabels } from "./setup";

/** The data as the fit reads them. */
export interface ReadData extends FitData {
  periods?: Periods;
  /** With control first. */
  arms?: Factor;
}

function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isExplained(error)) return undefined;
    throw error;
  }
}

const known = new WeakMap<Setup, ReadData | undefined>();

/** Nothing if they are refused, which the fit then explains. */
export function readData(setup: Setup): ReadData | undefined {
  const entry = entryNamed(setup.analysis.name);
  const [top, chosen] = [setup.analysis.roles[0].name, fitColumns(setup)];
  const [unit, ...optional] = [top, ...["period", "time", "treatment"].filter((name) => name in chosen)].map(
    (name) => entry.inputs.get(name) as ColumnInput,
  );
  function* read(data: FitData): Steps<ReadData> {
    yield;
    const { table } = data;
    const along = ["period", "time"].find((name) => table.has(name)) ?? (table.isWide ? "period" : undefined);
    const status = (): Factor => ({
      codes: Int32Array.from(complete(table.readStatus("treatment", true)), Math.ceil),
      labels: setup.analysis.id === "cohort" ? ["Unexposed", "Exposed"] : ["Control", "Treated"],
    });
    return {
      ...data,
      periods: along ? unlessRefused(() => complete(table.readPeriods(along))) : undefined,
      arms: table.has("treatment")
        ? unlessRefused(treatmentLabels(setup).length > 0 ? () => complete(table.readArms("treatment")) : status)
        : undefined,
    };
  }
  if (!known.has(setup))
    known.set(
      setup,
      unlessRefused(() =>
        complete(
          withFitData(
            Arguments.of(entry, namedInputs(fitInputs(setup))),
            { unit, optional, hasSequences: setup.analysis.id === "crossover" },
            read,
          ),
        ),
      ),
    );
  return known.get(setup);
}
