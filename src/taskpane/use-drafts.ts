import { type Dispatch, type SetStateAction, useEffect, useRef, useState } from "react";
import { type Drafts, NO_DRAFTS, deserialiseDrafts, serialiseDrafts } from "../wizard/designs/drafts";
import type { DraftStore, Workbook } from "../hosts/workbook";

interface StoredDrafts {
  /** Nothing until the store has been read. */
  drafts: Drafts | undefined;
  setDrafts: Dispatch<SetStateAction<Drafts>>;
  /** Why they are not being kept, if they are not. */
  problem?: string;
}

/** The drafts, stored again after each change. A store that cannot be read is left as it is. */
export function useDrafts(store: DraftStore | undefined, workbook: Workbook): StoredDrafts {
  const [drafts, setDrafts] = useState(NO_DRAFTS);
  const [state, setState] = useState<"reading" | "ready" | "unreadable" | "unsaved">(store ? "reading" : "ready");
  const stored = useRef(serialiseDrafts(NO_DRAFTS));

  useEffect(() => {
    async function restore(text: string | undefined): Promise<void> {
      const found = text === undefined ? NO_DRAFTS : await deserialiseDrafts(text, (source) => workbook.values(source));
      stored.current = serialiseDrafts(found);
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
    store?.write(text).then(
      () => setState("ready"),
      () => setState("unsaved"),
    );
  }, [drafts, store, isWritable]);

  const problems: Partial<Record<typeof state, string>> = {
    unreadable:
      "The saved drafts are damaged, or come from a newer sigmatilde. They are left as they are, and new drafts are not saved: insert a design to keep it.",
    unsaved: "The draft could not be saved. Insert the design into a sheet to keep it.",
  };
  return { drafts: state === "reading" ? undefined : drafts, setDrafts, problem: problems[state] };
}
