import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import { Pane } from "../taskpane/Pane";
import { workedExample } from "../wizard/blocks/first-sheet";
import { Themed } from "../taskpane/Themed";
import { UNIVER_TRAITS, waitingWorkbook } from "../hosts/waiting-workbook";
import type { DraftStore } from "../hosts/workbook";
import { autosave } from "./autosave";
import { type AddIn, loadAddIn } from "./custom-functions-host";
import { keepFocusFrom } from "./keep-focus";
import { SaveStatus } from "./save-status";
import type { Spreadsheet } from "./spreadsheet";
import { type Storage, openStorage, storedDraft } from "./storage";
import { Toolbar } from "./Toolbar";
import "./playground.css";

const EXAMPLE_SHEET = "Example";
const BLANK = {
  id: "workbook",
  name: "sigmatilde",
  sheetOrder: ["example"],
  sheets: { example: { id: "example", name: EXAMPLE_SHEET, rowCount: 1000, columnCount: 40 } },
};
const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

/** A hidden tab paints nothing, so it waits only for the timer. */
function afterPaint(): Promise<void> {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, 200);
  });
}

async function startSheet(addIn: AddIn, opening: Promise<Storage>, saves: SaveStatus): Promise<Spreadsheet> {
  await afterPaint();
  const { createSpreadsheet } = await import(/* webpackChunkName: "spreadsheet" */ "./spreadsheet").catch(() => {
    throw new Error("The spreadsheet could not be loaded. Check the connection, then reload the page.");
  });
  const storage = await opening;
  keepFocusFrom(element("sheet"));
  const spreadsheet = await createSpreadsheet(element("sheet"), addIn, storage.workbook ?? BLANK);
  const { api, workbook } = spreadsheet;
  if (!storage.workbook) await workbook.write(workedExample(EXAMPLE_SHEET, workbook.prefix));
  autosave(api, storage, saves);

  const showMessage = (): void =>
    void spreadsheet.selectedMessage().then((text) => (element("cell-message").textContent = text ?? ""));
  workbook.onChange(showMessage);
  api.getFormula().calculationResultApplied(showMessage);
  return spreadsheet;
}

/** The pane comes first. The spreadsheet is several times its size, and follows. */
async function start(): Promise<void> {
  const [opening, saves] = [openStorage(), new SaveStatus()];
  const sheet = startSheet(await loadAddIn(), opening, saves);
  const workbook = waitingWorkbook(
    sheet.then((spreadsheet) => spreadsheet.workbook),
    UNIVER_TRAITS,
  );
  const drafts: DraftStore = {
    read: storedDraft,
    write: (text) =>
      saves.follow(
        "draft",
        opening.then((storage) => storage.saveDraft(text)),
      ),
  };
  flushSync(() => createRoot(element("pane")).render(<Pane workbook={workbook} drafts={drafts} />));
  void opening.then((storage) =>
    createRoot(element("toolbar")).render(
      <Themed id="toolbar">
        <Toolbar sheet={sheet} storage={storage} saves={saves} />
      </Themed>,
    ),
  );
  // For browser tests and the console: the grid is a canvas, so the page offers no other way to read a cell.
  Object.assign(window, { playground: { ...(await sheet), drafts } });
}

void start()
  .catch((error: unknown) => {
    element("cell-message").textContent = `The playground could not start. ${(error as Error).message}`;
  })
  .finally(() => element("sheet").setAttribute("aria-busy", "false"));
