import { run } from "./run";

/** Tells listeners when the selection or a sheet's cells change, but only while the pane is seen. */
export class ExcelChanges {
  private readonly listeners = new Set<() => void>();
  private readonly watched = new Set<string>();
  private isShown: boolean = true;

  private readonly notify = (): void => {
    if (this.isShown && document.visibilityState === "visible") for (const listener of this.listeners) listener();
  };

  constructor() {
    Office.context.document.addHandlerAsync(Office.EventType.DocumentSelectionChanged, this.notify);
    document.addEventListener("visibilitychange", this.notify);
    if (!Office.context.requirements.isSetSupported("SharedRuntime", "1.1")) return;
    void Office.addin.onVisibilityModeChanged(({ visibilityMode }) => {
      this.isShown = visibilityMode === Office.VisibilityMode.taskpane;
      this.notify();
    });
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** A paste, a delete or an undo leaves the selection where it is. ExcelApi 1.7 reports them one sheet at a time. */
  watch(sheetId: string): void {
    if (this.watched.has(sheetId)) return;
    this.watched.add(sheetId);
    run(async (context) => {
      const sheet = context.workbook.worksheets.getItem(sheetId).load("id");
      await context.sync();
      sheet.onChanged.add(async () => this.notify());
      await context.sync();
    }).catch(() => this.watched.delete(sheetId));
  }
}
