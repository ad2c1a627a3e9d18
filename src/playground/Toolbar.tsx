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
import { type ChangeEvent, type ReactElement, useRef, useState, useSyncExternalStore } from "react";
import { Note } from "../taskpane/widgets/Note";
import type { Workbook } from "../workbook/workbook";
import { openFile } from "./open-file";
import type { SaveStatus } from "./save-status";
import type { Storage } from "./storage";

/** The last three can be chosen only to be told how to export them. */
const FILE_KINDS = ".csv,.tsv,.txt,.tab,.dat,.xlsx,.xlsm,.sav,.dta,.sas7bdat";

interface Props {
  workbook: Workbook;
  storage: Storage;
  saves: SaveStatus;
}

export function Toolbar({ workbook, storage, saves }: Props): ReactElement {
  const picker = useRef<HTMLInputElement>(null);
  const [problem, setProblem] = useState<string>();
  const saved = useSyncExternalStore(saves.subscribe, saves.state);

  async function open({ target }: ChangeEvent<HTMLInputElement>): Promise<void> {
    const file = target.files?.[0];
    if (!file) return;
    try {
      await openFile(workbook, file);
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
          {storage.problem ? "Not saved" : saved}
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
