import { Button, Link } from "@fluentui/react-components";
import { type ChangeEvent, type ReactElement, useRef, useState, useSyncExternalStore } from "react";
import { Note } from "../taskpane/widgets/Note";
import { ResetButton } from "./ResetButton";
import type { FileKind } from "./save-file";
import type { SaveStatus } from "./save-status";
import type { Spreadsheet } from "./spreadsheet";
import type { Storage } from "./storage";

/** The last three can be chosen only to be told how to export them. */
const FILE_KINDS = ".csv,.tsv,.txt,.tab,.dat,.xlsx,.xlsm,.sav,.dta,.sas7bdat";
const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
/** The browser may ask where to save before it reads the file. */
const KEEP_DOWNLOAD_MS = 600_000;

interface Props {
  sheet: Promise<Spreadsheet>;
  storage: Storage;
  saves: SaveStatus;
}

interface Message {
  intent: "info" | "warning" | "error";
  text: string;
}

function download(content: BlobPart, name: string, type: string): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_DOWNLOAD_MS);
}

export function Toolbar({ sheet, storage, saves }: Props): ReactElement {
  const picker = useRef<HTMLInputElement>(null);
  const [message, setMessage] = useState<Message>();
  const [isSaving, setSaving] = useState(false);
  const saved = useSyncExternalStore(saves.subscribe, saves.state);
  const fail = (error: unknown): void => setMessage({ intent: "error", text: (error as Error).message });
  const report = (intent: Message["intent"], done: string, notes: string[]): void =>
    setMessage(notes.length > 0 ? { intent, text: [done, ...notes].join(" ") } : undefined);

  async function open({ target }: ChangeEvent<HTMLInputElement>): Promise<void> {
    const file = target.files?.[0];
    if (!file) return;
    // Choosing the same file again is then a change too.
    target.value = "";
    const { openFile } = await import(/* webpackChunkName: "open-file" */ "./open-file");
    const { notes, laterNotes } = await openFile(await sheet, file);
    report("info", `Opened ${file.name}.`, notes);
    const later = (await laterNotes) ?? [];
    if (later.length > 0) report("warning", `Opened ${file.name}.`, [...later, ...notes]);
  }

  async function save(name: string, kind: FileKind): Promise<void> {
    setSaving(true);
    setMessage({ intent: "info", text: `${name} will be saved when every formula has been calculated.` });
    try {
      const { savedFile } = await import(/* webpackChunkName: "save-file" */ "./save-file");
      const { bytes, notes } = await savedFile(await sheet, kind);
      download(bytes as BlobPart, name, XLSX);
      report("warning", `Saved ${name}.`, notes);
    } finally {
      setSaving(false);
    }
  }
  const saveButton = (label: string, name: string, kind: FileKind): ReactElement => (
    <Button size="small" disabledFocusable={isSaving} onClick={() => void save(name, kind).catch(fail)}>
      {label}
    </Button>
  );

  return (
    <>
      <div className="toolbar">
        <img src="assets/icon.svg" alt="" width={22} height={22} />
        <b>sigmatilde</b>
        <span className="quiet" aria-label="Storage" role="note">
          {storage.problem ? "Not saved" : saved}
        </span>
        <Button size="small" onClick={() => picker.current?.click()}>
          Open file
        </Button>
        <input ref={picker} type="file" accept={FILE_KINDS} hidden onChange={(event) => void open(event).catch(fail)} />
        {saveButton("Save as .xlsx", "sigmatilde.xlsx", "formulas")}
        {saveButton("Save values only", "sigmatilde-values.xlsx", "values")}
        {saveButton("Save with add-in", "sigmatilde-windows.xlsx", "tied")}
        {storage.unreadable !== undefined && (
          <Button
            size="small"
            onClick={() => download(storage.unreadable as string, "sigmatilde-workbook.json", "application/json")}
          >
            Download the saved workbook
          </Button>
        )}
        <ResetButton storage={storage} />
        <Link href="add-to-excel.html" target="_blank">
          Add to Excel
        </Link>
        <Link href="reference.html" target="_blank">
          Function reference
        </Link>
      </div>
      <Note intent="warning" text={storage.problem} />
      <div role="status" aria-label="File message" className="file-message">
        {message && (
          <>
            <Note {...message} />
            <Button size="small" appearance="subtle" onClick={() => setMessage(undefined)}>
              Dismiss
            </Button>
          </>
        )}
      </div>
    </>
  );
}
