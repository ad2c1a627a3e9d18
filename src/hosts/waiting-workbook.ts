import type { Workbook } from "./workbook";

type Traits = Pick<Workbook, "drawsCharts" | "downloads" | "prefix">;

/** Charts are not in Univer's open edition. */
export const UNIVER_TRAITS: Traits = { drawsCharts: false, downloads: true, prefix: "" };

/** Stands for a workbook that is still loading. Calls wait for it, keep their order, and fail if it does. */
export function waitingWorkbook(coming: Promise<Workbook>, traits: Traits): Workbook {
  return {
    ...traits,
    selection: async () => (await coming).selection(),
    select: async (area) => (await coming).select(area),
    usedArea: async (sheet) => (await coming).usedArea(sheet),
    values: async (area) => (await coming).values(area),
    formulas: async (area) => (await coming).formulas(area),
    sheetNames: async () => (await coming).sheetNames(),
    write: async (...patches) => (await coming).write(...patches),
    onChange(listener) {
      const listening = coming.then(
        (workbook) => workbook.onChange(listener),
        () => undefined,
      );
      return () => void listening.then((stop) => stop?.());
    },
  };
}
