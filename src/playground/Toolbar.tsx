import {
  Button,
  Dialog,
  DialogActions,
  DialogBody,
  DialogContent,
  DialogSurface,
  DialogTitle,
  DialogTrigger,
  Link,
} from "@fluentui/react-components";
import { type ChangeEvent, type ReactElement, useEffect, useRef, useState } from "react";
import { Note } from "../taskpane/widgets/Note";
import { openFile } from "./open-file";
import type { Spreadsheet } from "./spreadsheet";
import type { Storage } from "./storage";

const SAVE_DELAY_MS = 300;
/** The last three can be chosen only to be told how to export them. */
const FILE_KINDS = ".csv,.tsv,.txt,.tab,.dat,.xlsx,.xlsm,.sav,.dta,.sas7bdat";

/** Saves shortly after each change. Returns the state to show. */
function useAutosave({ api }: Spreadsheet, storage: Storage): "Saved" | "Saving…" | "Not saved" {
  const [state, setState] = useState<ReturnType<typeof useAutosave>>("Saved");
  useEffect(() => {
    let timer: number | undefined;
    function save(): void {
      clearTimeout(timer);
      timer = undefined;
      const book = api.getActiveWorkbook();
      if (book)
        storage.save(book.save()).then(
          () => timer === undefined && setState("Saved"),
          () => setState("Not saved"),
        );
    }
    const saveIfDue = (): void => void (timer !== undefined && save());
    const subscription = api.addEvent(api.Event.CommandExecuted, ({ id }) => {
      if (!id.startsWith("sheet.mutation.")) return;
      setState("Saving…");
      clearTimeout(timer);
      timer = window.setTimeout(save, SAVE_DELAY_MS);
    });
    document.addEventListener("visibilitychange", saveIfDue);
    window.addEventListener("beforeunload", saveIfDue);
    return (): void => {
      subscription.dispose();
      document.removeEventListener("visibilitychange", saveIfDue);
      window.removeEventListener("beforeunload", saveIfDue);
    };
  }, [api, storage]);
  return storage.problem ? "Not saved" : state;
}

export function Toolbar({ spreadsheet, storage }: { spreadsheet: Spreadsheet; storage: Storage }): ReactElement {
  const picker = useRef<HTMLInputElement>(null);
  const [problem, setProblem] = useState<string>();
  const saved = useAutosave(spreadsheet, storage);

  async function open({ target }: ChangeEvent<HTMLInputElement>): Promise<void> {
    const file = target.files?.[0];
    if (!file) return;
    try {
      await openFile(spreadsheet.workbook, file);
      setProblem(undefined);
    } catch (error) {
      setProblem((error as Error).message);
    }
    target.value = "";
  }
  const download = (text: string): void =>
    Object.assign(document.createElement("a"), {
      href: URL.createObjectURL(new Blob([text])),
      download: "sigmatilde-workbook.json",
    }).click();

  return (
    <>
      <div className="toolbar">
        <img src="assets/icon.svg" alt="" width={22} height={22} />
        <b>sigmatilde playground</b>
        <span className="quiet" aria-label="Storage" role="note">
          {saved}
        </span>
        <Button size="small" onClick={() => picker.current?.click()}>
          Open data
        </Button>
        <input ref={picker} type="file" accept={FILE_KINDS} hidden onChange={(event) => void open(event)} />
        {storage.unreadable !== undefined && (
          <Button size="small" onClick={() => download(storage.unreadable as string)}>
            Download the saved workbook
          </Button>
        )}
        <Dialog>
          <DialogTrigger disableButtonEnhancement>
            <Button size="small">Reset</Button>
          </DialogTrigger>
          <DialogSurface>
            <DialogBody>
              <DialogTitle>Reset the playground?</DialogTitle>
              <DialogContent>
                This deletes every sheet saved in this browser, and opens the worked example.
              </DialogContent>
              <DialogActions>
                <DialogTrigger disableButtonEnhancement>
                  <Button>Keep my work</Button>
                </DialogTrigger>
                <Button appearance="primary" onClick={() => void storage.erase().then(() => location.reload())}>
                  Delete and reset
                </Button>
              </DialogActions>
            </DialogBody>
          </DialogSurface>
        </Dialog>
        <Link href="reference.html" target="_blank">
          Function reference
        </Link>
      </div>
      <Note intent="warning" text={storage.problem} />
      <Note intent="error" text={problem} />
    </>
  );
}
