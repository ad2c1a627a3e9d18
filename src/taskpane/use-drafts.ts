import { type Dispatch, type SetStateAction, useEffect, useRef, useState } from "react";
import { type Drafts, NO_DRAFTS, deserialiseDrafts, serialiseDrafts } from "../wizard/designs/drafts";
import type { DraftStore, Workbook } from "../hosts/workbook";

interface StoredDrafts {
  /** Nothing until the store has been read. */
  drafts: Drafts | undefined;
  setDrafts: Dispatch<SetStateAction<Drafts>>;
  /** Why they are not being kept, if they are not. */
  problem?: string;
  /** Drops the drafts' copies of cells, and takes those cells from the sheets again. */
  readCellsAgain(): Promise<void>;
}

/** The drafts, stored again after each change. A store that cannot be read is left as it is. */
export function useDrafts(store: DraftStore | undefined, workbook: Workbook): StoredDrafts {
  const [drafts, setDrafts] = useState(NO_DRAFTS);
  const [state, setState] = useState<"reading" | "ready" | "unreadable" | "unsaved">(store ? "reading" : "ready");
  const stored = useRef(serialiseDrafts(NO_DRAFTS));

  useEffect(() => {
    async function restore(text: string | undefined): Promise<void> {
      const found = text === undefined ? NO_DRAFTS : await deserialiseDrafts(text, (source) => workbook.values(source));
      // An earlier release's text is stored again at once, without its rows. Inside a workbook, the user is asked first.
      stored.current = text === undefined || store?.embedded ? serialiseDrafts(found) : text;
      setDrafts(found);
      setState("ready");
    }
    store
      ?.read()
      .then(restore)
      .catch(() => setState("unreadable"));
  }, [store, workbook]);

  const isWritable = state === "ready" || state === "unsaved";
  useEffect(() => {
    const text = serialiseDrafts(drafts);
    if (!isWritable || text === stored.current) return;
    stored.current = text;
    const holdsWork = drafts.all.some(({ isEdited }) => isEdited);
    store?.write(text, holdsWork).then(
      () => setState("ready"),
      () => setState("unsaved"),
    );
  }, [drafts, store, isWritable]);

  const readCellsAgain = async (): Promise<void> =>
    setDrafts(await deserialiseDrafts(serialiseDrafts(drafts), (source) => workbook.values(source)));

  const problems: Partial<Record<typeof state, string>> = {
    unreadable:
      "The saved drafts are damaged, or come from a newer sigmatilde. They are left as they are, and new drafts are not saved: insert a design to keep it.",
    unsaved: "The draft could not be saved. Insert the design into a sheet to keep it.",
  };
  return { drafts: state === "reading" ? undefined : drafts, setDrafts, problem: problems[state], readCellsAgain };
}
