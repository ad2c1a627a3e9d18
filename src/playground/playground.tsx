import { createRoot } from "react-dom/client";
import { Pane } from "../taskpane/Pane";
import { workedExample } from "../blocks/first-sheet";
import { Themed } from "../taskpane/Themed";
import { loadAddIn } from "./custom-functions-host";
import { createSpreadsheet } from "./spreadsheet";
import { openStorage } from "./storage";
import { Toolbar } from "./Toolbar";
import "./playground.css";

const EXAMPLE_SHEET = "Example";
const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

async function start(): Promise<void> {
  const [addIn, storage] = await Promise.all([loadAddIn(), openStorage()]);
  const blank = {
    id: "workbook",
    name: "sigmatilde",
    sheetOrder: ["example"],
    sheets: { example: { id: "example", name: EXAMPLE_SHEET, rowCount: 1000, columnCount: 40 } },
  };
  const spreadsheet = await createSpreadsheet(element("sheet"), addIn, storage.workbook ?? blank);
  const { api, workbook } = spreadsheet;
  if (!storage.workbook) await workbook.write(workedExample(EXAMPLE_SHEET, workbook.prefix));

  const showMessage = (): void =>
    void spreadsheet.selectedMessage().then((text) => (element("cell-message").textContent = text ?? ""));
  workbook.onChange(showMessage);
  api.getFormula().calculationResultApplied(showMessage);
  createRoot(element("toolbar")).render(
    <Themed id="toolbar">
      <Toolbar spreadsheet={spreadsheet} storage={storage} />
    </Themed>,
  );
  createRoot(element("pane")).render(<Pane workbook={workbook} />);
  // For browser tests and the console: the grid is a canvas, so the page offers no other way to read a cell.
  Object.assign(window, { playground: spreadsheet });
}

start().catch(
  (error: unknown) =>
    (element("cell-message").textContent = `The playground could not start: ${(error as Error).message}`),
);
