/** For getRangeByIndexes, chart series and a sheet's changes. It also covers the conditional formats of 1.6. */
const NEEDED_API = "1.7";

/** Excel's own messages do not say what to do. */
const ADVICE: Record<string, string | undefined> = {
  InvalidOperationInCellEditMode: "A cell is being edited. Press Enter or Esc in the sheet, then try again.",
  InvalidSelection:
    "Several areas, or a chart or picture, are selected. Select one rectangle of cells, then try again.",
  AccessDenied:
    "Excel does not allow this change. If the workbook is protected or read-only, enable editing, then try again.",
  ItemNotFound: "A sheet that the wizard was using has been renamed or deleted. Select the cells again.",
  RequestPayloadSizeLimitExceeded: "That is more than Excel accepts from an add-in at once. Make the table smaller.",
  ResponsePayloadSizeLimitExceeded: "That is more than Excel gives an add-in at once. Select fewer columns.",
};

export function codeOf(error: unknown): string {
  return (error as { code?: string }).code ?? "";
}

export function supports(level: string): boolean {
  return Office.context.requirements.isSetSupported("ExcelApi", level);
}

export async function run<T>(
  batch: (context: Excel.RequestContext) => Promise<T>,
  options?: Excel.RunOptions,
): Promise<T> {
  if (!supports(NEEDED_API))
    throw new Error(
      `The wizard needs ExcelApi ${NEEDED_API}, which this version of Excel lacks. The worksheet functions do not need it.`,
    );
  try {
    return await (options ? Excel.run(options, batch) : Excel.run(batch));
  } catch (error) {
    const advice = ADVICE[codeOf(error)];
    throw advice ? Object.assign(new Error(advice, { cause: error }), { code: codeOf(error) }) : error;
  }
}
