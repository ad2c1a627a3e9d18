import {
  type FUniver,
  ICommandService,
  IUndoRedoService,
  type IWorkbookData,
  LifecycleService,
  LifecycleStages,
  LocaleType,
  createUniver,
  mergeLocales,
} from "@univerjs/presets";
import { UniverSheetsConditionalFormattingPreset } from "@univerjs/preset-sheets-conditional-formatting";
import conditionalText from "@univerjs/preset-sheets-conditional-formatting/locales/en-US";
import {
  CalculationMode,
  FormulaDataModel,
  IDescriptionService,
  IFunctionService,
  SetTriggerFormulaCalculationStartMutation,
  UniverSheetsCorePreset,
} from "@univerjs/preset-sheets-core";
import coreText from "@univerjs/preset-sheets-core/locales/en-US";
import { UniverSheetsDataValidationPreset } from "@univerjs/preset-sheets-data-validation";
import validationText from "@univerjs/preset-sheets-data-validation/locales/en-US";
import { UniverWorkbook } from "../hosts/univer/univer-workbook";
import { CellCalls, type CellId, cellKey } from "./cell-calls";
import type { AddIn, Handler } from "./custom-functions-host";
import { HostedFunction, describeFunction } from "./hosted-function";
import "@univerjs/preset-sheets-core/lib/index.css";
import "@univerjs/preset-sheets-conditional-formatting/lib/index.css";
import "@univerjs/preset-sheets-data-validation/lib/index.css";

/** These move cells without recalculating them, which would leave messages and long calls at the old addresses. */
const MOVES_CELLS = /^sheet\.mutation\.(insert|remove|move|reorder)-(row|col|range)/;

export interface Spreadsheet {
  api: FUniver;
  workbook: UniverWorkbook;
  addInNames: string[];
  hasFunction(name: string): boolean;
  /** Waits until every formula has its result, long calls included. */
  calculated(): Promise<void>;
  /** Why the selected cell is an error, if one of the add-in's functions made it. */
  selectedMessage(): Promise<string | undefined>;
}

/** Univer with the add-in's functions, once it is ready to be written to. */
export async function createSpreadsheet(
  container: HTMLElement,
  { metadata, handlers }: AddIn,
  data: Partial<IWorkbookData>,
): Promise<Spreadsheet> {
  const { univer, univerAPI: api } = createUniver({
    locale: LocaleType.EN_US,
    locales: { [LocaleType.EN_US]: mergeLocales(coreText, conditionalText, validationText) },
    darkMode: matchMedia("(prefers-color-scheme: dark)").matches,
    presets: [
      UniverSheetsCorePreset({
        container,
        ribbonType: "simple",
        formula: { initialFormulaComputing: CalculationMode.NO_CALCULATION },
      }),
      UniverSheetsConditionalFormattingPreset(),
      UniverSheetsDataValidationPreset({ showEditOnDropdown: false, showSearchOnDropdown: false }),
    ],
  });
  const book = api.createWorkbook(data);
  const injector = univer.__getInjector();

  const calls = new CellCalls(
    ({ sheetId, row, column }) => {
      const cell = book.getSheetBySheetId(sheetId)?.getSheet().getCellRaw(row, column);
      return cell?.f || cell?.si || "";
    },
    ({ sheetId, row, column }) => {
      const dirtyRanges = [
        {
          unitId: book.getId(),
          sheetId,
          range: { startRow: row, endRow: row, startColumn: column, endColumn: column },
        },
      ];
      void injector
        .get(ICommandService)
        .executeCommand(SetTriggerFormulaCalculationStartMutation.id, { dirtyRanges }, { onlyLocal: true });
    },
  );
  const messages = new Map<string, { text: string; round: number }>();
  function explain(cell: CellId, down: number, across: number, text: string): void {
    const key = cellKey({ ...cell, row: cell.row + down, column: cell.column + across });
    // In nested calls the innermost fails first, and names the cause.
    if (messages.get(key)?.round !== calls.round) messages.set(key, { text, round: calls.round });
  }
  injector.get(IFunctionService).registerExecutors(
    ...metadata.functions.map(
      (entry) =>
        new HostedFunction(entry, {
          explain,
          call: (cell, args) => calls.call(cell, entry.name, handlers.get(entry.id) as Handler, args),
        }),
    ),
  );
  const lifecycle = injector.get(LifecycleService);
  await lifecycle.onStage(LifecycleStages.Rendered);
  // Univer's last stage starts a few controllers, and waits for nothing but a timer of three seconds.
  lifecycle.stage = LifecycleStages.Steady;
  injector.get(IDescriptionService).registerDescriptions(metadata.functions.map(describeFunction));

  const formulas = api.getFormula();
  formulas.calculationStart(() => calls.round++);
  formulas.calculationEnd(() => calls.dropOutdated());
  api.addEvent(api.Event.CommandExecuted, ({ id }) => {
    if (MOVES_CELLS.test(id)) setTimeout(() => formulas.executeCalculation());
  });
  api.addEvent(api.Event.SheetValueChanged, () => calls.dropOutdated());
  formulas.executeCalculation();

  const workbook = new UniverWorkbook(api, injector.get(FormulaDataModel), injector.get(IUndoRedoService));
  async function selectedMessage(): Promise<string | undefined> {
    const cell = { ...(await workbook.selection()), rows: 1, columns: 1 };
    // An Undo may have removed the sheet since it was selected.
    if (!book.getSheetByName(cell.sheet)) return undefined;
    const [[[value]], [[formula]]] = [await workbook.values(cell), await workbook.formulas(cell)];
    const ours = formula === "" || metadata.functions.some(({ name }) => formula.toUpperCase().includes(name));
    const text = messages.get(cellKey({ ...cell, sheetId: book.getActiveSheet().getSheetId() }))?.text;
    return ours && text && (value === "#VALUE!" || value === "#N/A") ? `${value} ${text}` : undefined;
  }
  async function calculated(): Promise<void> {
    // This waits a moment for a calculation to start. One may lead to another, so only a wait with none ends it.
    let round: number;
    let wasBusy: boolean;
    do {
      [round, wasBusy] = [calls.round, calls.isBusy];
      await formulas.onCalculationResultApplied();
    } while (wasBusy || calls.round !== round || calls.isBusy);
  }
  return {
    api,
    workbook,
    addInNames: metadata.functions.map(({ name }) => name),
    hasFunction: (name) => injector.get(IFunctionService).hasExecutor(name),
    calculated,
    selectedMessage,
  };
}
