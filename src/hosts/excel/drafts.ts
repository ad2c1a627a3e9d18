// Drafts stay on this computer, in IndexedDB. A workbook's settings are sent with the file, where nobody sees them.
import { createStore, get, set, update } from "idb-keyval";
import type { DraftStore } from "../workbook";

/** A random name, by which a workbook finds its drafts after it has been moved or renamed. */
const ID_SETTING = "sigmatilde.id";
/** Where release 0.2.0 kept the drafts themselves. */
const DRAFTS_SETTING = "sigmatilde.drafts";

function setting(name: string): string | undefined {
  return (Office.context.document.settings.get(name) as string | null) ?? undefined;
}

/** This can empty Excel's Undo, so it is never done for an ordinary edit. */
function saveSetting(name: string, text: string): Promise<void> {
  const { settings } = Office.context.document;
  settings.set(name, text);
  return new Promise((resolve, reject) =>
    settings.saveAsync(({ error }) => (error ? reject(new Error(error.message)) : resolve())),
  );
}

export function excelDrafts(): DraftStore {
  const store = createStore("sigmatilde-excel", "drafts");
  const embedded = setting(DRAFTS_SETTING);
  let id = setting(ID_SETTING);
  /** What this pane last read or wrote under that name. */
  let known: string | undefined;
  let lastWrite: Promise<unknown> = Promise.resolve();

  /** Copies of a workbook share its name. This fails if another, open at the same time, has written meanwhile. */
  async function replaceOwn(name: string, text: string): Promise<boolean> {
    let isOwn = false;
    const replace = (stored: string | undefined): string => {
      isOwn = stored === undefined || stored === known;
      return isOwn ? text : (stored as string);
    };
    await update(name, replace, store);
    return isOwn;
  }

  async function put(text: string, holdsWork: boolean): Promise<void> {
    if (id === undefined || !(await replaceOwn(id, text))) {
      // Merely opening a block or an example is no reason to change the workbook.
      if (!holdsWork && embedded === undefined) return;
      const fresh = crypto.randomUUID();
      await saveSetting(ID_SETTING, fresh);
      id = fresh;
      await set(id, text, store);
    }
    known = text;
  }

  return {
    async read() {
      // Where storage is refused, the first write reports it.
      if (id !== undefined) known = await get<string>(id, store).catch(() => undefined);
      return known ?? embedded;
    },
    write(text, holdsWork) {
      const writing = lastWrite.then(() => put(text, holdsWork));
      lastWrite = writing.catch(() => undefined);
      return writing;
    },
    embedded:
      embedded === undefined ? undefined : { text: embedded, replace: (text) => saveSetting(DRAFTS_SETTING, text) },
  };
}
