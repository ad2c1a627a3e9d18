import type { IWorkbookData } from "@univerjs/presets";
import { type UseStore, createStore, delMany, get, set } from "idb-keyval";
import { deserialise, serialise } from "./saved-workbook";

const [WORKBOOK, DRAFT] = ["workbook", "draft"];

let connection: UseStore | undefined;
const store = (): UseStore => (connection ??= createStore("sigmatilde", "playground"));

export interface Storage {
  workbook?: IWorkbookData;
  /** Why changes are not being saved, if they are not. */
  problem?: string;
  /** What is stored but cannot be read. It is left as it is. */
  unreadable?: string;
  save(workbook: IWorkbookData): Promise<void>;
  saveDraft(text: string): Promise<void>;
  /** Deletes what is stored, and saves nothing more. */
  erase(): Promise<void>;
}

/** Only one tab may save, or each would overwrite the other's work. A reloading tab lets go within moments. */
function claimStore(): Promise<boolean> {
  if (!navigator.locks) return Promise.resolve(true);
  return new Promise((resolve) => {
    const hold = (): Promise<never> => new Promise(() => resolve(true));
    navigator.locks
      .request("sigmatilde-playground", { signal: AbortSignal.timeout(1000) }, hold)
      .catch(() => resolve(false));
  });
}

export async function openStorage(): Promise<Storage> {
  const nothing = (): Promise<void> => Promise.resolve();
  const unsaved = (why: string): Storage => ({
    problem: `${why} Changes made now are not saved.`,
    save: nothing,
    saveDraft: nothing,
    erase: nothing,
  });
  try {
    let writable = await claimStore();
    const stored: unknown = await get(WORKBOOK, store());
    const opened = stored === undefined ? undefined : deserialise(stored);
    const workbook = typeof opened === "object" ? opened : undefined;
    if (!writable) return { ...unsaved("The playground is open in another tab."), workbook };
    const erase = (): Promise<void> => {
      writable = false;
      return delMany([WORKBOOK, DRAFT], store());
    };
    if (typeof opened === "string")
      return {
        ...unsaved(`${opened} It has been kept as it is.`),
        unreadable: typeof stored === "string" ? stored : JSON.stringify(stored),
        erase,
      };
    const put = (key: string, text: string): Promise<void> => (writable ? set(key, text, store()) : nothing());
    return {
      workbook,
      save: (latest) => put(WORKBOOK, serialise(latest)),
      saveDraft: (text) => put(DRAFT, text),
      erase,
    };
  } catch {
    return unsaved("This browser does not allow storage here.");
  }
}

/** Any tab may read the draft, so the pane need not wait to learn whether this one may save. */
export async function storedDraft(): Promise<string | undefined> {
  try {
    const stored: unknown = await get(DRAFT, store());
    return typeof stored === "string" ? stored : undefined;
  } catch {
    // openStorage meets the same refusal, and reports it.
    return undefined;
  }
}
