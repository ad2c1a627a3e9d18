import { fitRequests, gatheredFits } from "../../src/wizard/data/fits";
import { startingSetup } from "../../src/wizard/data/setup";
import { sourceTable } from "../../src/wizard/data/source-table";
import { fixtureRange } from "./calls";
import { ask } from "./designs";

export const ORIGIN = { sheet: "Data", row: 0, column: 0 };
export const setupOf = (cells, kind) =>
  startingSetup(sourceTable({ ...ORIGIN, rows: cells.length, columns: cells[0].length }, cells), kind);
export const fitsOf = async (setup) =>
  gatheredFits(await Promise.all(fitRequests(setup).map((request) => request && ask(request))));
export const input = (name, ...columns) => fixtureRange(`inputs/${name}.csv`, ...columns);
