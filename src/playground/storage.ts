import type { IWorkbookData } from "@univerjs/presets";
import { createStore, del, get, set } from "idb-keyval";
import { deserialise, serialise } from "./saved-workbook";

const KEY = "workbook";

export interface Storage {
  workbook?: IWorkbookData;
  /** Why changes are not being saved, if they are not. */
  problem?: string;
  /** What is stored but cannot be read. It is left as it is. */
  unreadable?: string;
  save(workbook: IWorkbookData): Promise<void>;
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
  const unsaved = "Changes made now are not saved.";
  const nothing = (): Promise<void> => Promise.resolve();
  try {
    const store = createStore("sigmatilde", "playground");
    let writable = await claimStore();
    const stored: unknown = await get(KEY, store);
    const opened = stored === undefined ? undefined : deserialise(stored);
    const workbook = typeof opened === "object" ? opened : undefined;
    if (!writable)
      return { workbook, problem: `The playground is open in another tab. ${unsaved}`, save: nothing, erase: nothing };
    const erase = (): Promise<void> => {
      writable = false;
      return del(KEY, store);
    };
    if (typeof opened !== "string")
      return { workbook, save: (latest) => (writable ? set(KEY, serialise(latest), store) : nothing()), erase };
    return {
      problem: `${opened} It has been kept as it is. ${unsaved}`,
      unreadable: typeof stored === "string" ? stored : JSON.stringify(stored),
      save: nothing,
      erase,
    };
  } catch {
    return { problem: `This browser does not allow storage here. ${unsaved}`, save: nothing, erase: nothing };
  }
}
