import type { FUniver } from "@univerjs/presets";
import type { SaveStatus } from "./save-status";
import type { Storage } from "./storage";

const SAVE_DELAY_MS = 300;

/** Saves the workbook shortly after each change, and at once when the page is left. */
export function autosave(api: FUniver, storage: Storage, saves: SaveStatus): void {
  let timer: number | undefined;
  function saveIfDue(): void {
    const book = api.getActiveWorkbook();
    if (timer === undefined || !book) return;
    clearTimeout(timer);
    timer = undefined;
    void saves.follow("workbook", storage.save(book.save()));
  }
  api.addEvent(api.Event.CommandExecuted, ({ id }) => {
    if (!id.startsWith("sheet.mutation.")) return;
    saves.changed("workbook");
    clearTimeout(timer);
    timer = window.setTimeout(saveIfDue, SAVE_DELAY_MS);
  });
  document.addEventListener("visibilitychange", saveIfDue);
  window.addEventListener("beforeunload", saveIfDue);
}
