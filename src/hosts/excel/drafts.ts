import type { DraftStore } from "../workbook";

const KEY = "sigmatilde.drafts";
/** Each save is a round trip to the document, so a burst of typing makes one. */
const PAUSE_MS = 800;

/** Drafts in the document's settings, which belong to this add-in and are saved with the workbook. */
export function excelDrafts(): DraftStore {
  const { settings } = Office.context.document;
  let saving: Promise<void> | undefined;
  return {
    read: async () => (settings.get(KEY) as string | null) ?? undefined,
    write(text) {
      settings.set(KEY, text);
      return (saving ??= new Promise((resolve, reject) =>
        setTimeout(() => {
          saving = undefined;
          settings.saveAsync(({ error }) => (error ? reject(new Error(error.message)) : resolve()));
        }, PAUSE_MS),
      ));
    },
  };
}
