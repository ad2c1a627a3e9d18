import { type Area, areaAt } from "../area";
import { ExcelChanges } from "./changes";
import { POSITION, areaOf, rangeOf } from "./ranges";
import { codeOf, run, supports } from "./run";
import { type Covered, fingerprint, keepCovered, putBack } from "./undo";
import { applyPatches, checkNotProtected } from "./write";
import type { Patch, Picture, SheetValue, Undo, Workbook } from "../workbook";

/** Excel on the web refuses a response above 5 MB. */
const CELLS_PER_READ = 50_000;

export class ExcelWorkbook implements Workbook {
  readonly drawsCharts: boolean = true;
  /** Office's webview on the Mac ignores a click on a download link. */
  readonly downloads: boolean = Office.context.platform !== Office.PlatformType.Mac;
  private readonly changes = new ExcelChanges();
  private undos: Undo[] = [];

  constructor(readonly prefix: string) {}

  selection(): Promise<Area> {
    return run(async (context) => {
      const range = context.workbook.getSelectedRange().load(POSITION);
      const sheet = range.worksheet.load(["name", "id"]);
      await context.sync();
      this.changes.watch(sheet.id);
      return areaOf(sheet.name, range);
    });
  }

  select(area: Area): Promise<void> {
    return run((context) => {
      context.workbook.worksheets.getItem(area.sheet).activate();
      rangeOf(context, area).select();
      return context.sync();
    });
  }

  onChange(listener: () => void): () => void {
    return this.changes.subscribe(listener);
  }

  usedArea(sheet: string): Promise<Area | undefined> {
    return run(async (context) => {
      const worksheet = context.workbook.worksheets.getItemOrNullObject(sheet).load("isNullObject");
      await context.sync();
      if (worksheet.isNullObject) return undefined;
      const used = worksheet.getUsedRangeOrNullObject(true).load(["isNullObject", ...POSITION]);
      await context.sync();
      return used.isNullObject ? undefined : areaOf(sheet, used);
    });
  }

  /** In slabs of rows, which are made thinner if they hold too much text. */
  private async read(area: Area, property: "values" | "formulas"): Promise<SheetValue[][]> {
    const slabs: SheetValue[][][] = [];
    for (let down = 0, step = Math.ceil(CELLS_PER_READ / area.columns); down < area.rows;) {
      const slab = areaAt(area, down, 0, Math.min(step, area.rows - down), area.columns);
      try {
        slabs.push(
          await run(async (context) => {
            const range = rangeOf(context, slab).load(property);
            await context.sync();
            return range[property] as SheetValue[][];
          }),
        );
        down += slab.rows;
      } catch (error) {
        if (codeOf(error) !== "ResponsePayloadSizeLimitExceeded" || slab.rows === 1) throw error;
        step = Math.ceil(slab.rows / 4);
      }
    }
    return slabs.flat();
  }

  values(area: Area): Promise<SheetValue[][]> {
    return this.read(area, "values");
  }

  async formulas(area: Area): Promise<string[][]> {
    return (await this.read(area, "formulas")).map((row) =>
      row.map((cell) => (typeof cell === "string" && cell.startsWith("=") ? cell : "")),
    );
  }

  sheetNames(): Promise<string[]> {
    return run(async (context) => {
      const worksheets = context.workbook.worksheets.load("items/name");
      await context.sync();
      return worksheets.items.map(({ name }) => name);
    });
  }

  async write(...patches: Patch[]): Promise<void> {
    if (patches.length === 0) return;
    const [covered, charts]: [Covered[], string[]] = [[], []];
    await run(async (context) => {
      await checkNotProtected(context, patches[0]);
      for (const patch of patches) covered.push(await keepCovered(context, patch));
    });
    // A batch that fails has still done all that came before the fault.
    const applyOrNothing = (options?: Excel.RunOptions): Promise<void> =>
      run((context) => applyPatches(context, patches, charts), options).catch(async (error: unknown) => {
        await run((context) => putBack(context, covered, charts)).catch(() => undefined);
        if (!options || codeOf(error) !== "UndoNotSupported") throw error;
        await applyOrNothing();
      });
    await applyOrNothing(supports("1.20") ? { mergeUndoGroup: true } : undefined);

    const written = await run((context) => fingerprint(context, patches));
    this.undos.push(() =>
      run(async (context) => {
        await checkNotProtected(context, patches[0]);
        if ((await fingerprint(context, patches)) !== written)
          throw new Error("Those cells have changed since, so undoing would lose newer work. Change them back first.");
        await putBack(context, covered, charts);
      }),
    );
  }

  takeUndo(): Undo | undefined {
    const undos = this.undos.splice(0);
    if (undos.length === 0) return undefined;
    return async () => {
      for (; undos.length > 0; undos.pop()) await undos[undos.length - 1]();
    };
  }

  isCalculatedManually(): Promise<boolean> {
    return run(async (context) => {
      const application = context.workbook.application.load("calculationMode");
      await context.sync();
      return application.calculationMode === "Manual";
    });
  }

  /** The common API does this in every Excel; shapes need ExcelApi 1.9. */
  addPicture({ png, width }: Picture): Promise<void> {
    return new Promise((resolve, reject) =>
      Office.context.document.setSelectedDataAsync(
        png,
        { coercionType: Office.CoercionType.Image, imageWidth: width },
        ({ error }) =>
          error
            ? reject(
                new Error(
                  "Excel did not take the picture. Select a cell on a sheet that is not protected, then try again.",
                ),
              )
            : resolve(),
      ),
    );
  }
}
