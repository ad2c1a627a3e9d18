import { createRoot } from "react-dom/client";
import { excelDrafts } from "../hosts/excel/drafts";
import { ExcelWorkbook } from "../hosts/excel/excel-workbook";
import { Pane } from "./Pane";

/** Older builds have no isDarkTheme, and the oldest no theme at all. */
function officeIsDark(): boolean | undefined {
  const background = Office.context.officeTheme?.bodyBackgroundColor;
  return /^#[0-9a-f]{6}$/i.test(background ?? "") ? parseInt(background.slice(3, 5), 16) < 128 : undefined;
}

export function mountInExcel(container: HTMLElement): void {
  // The manifest puts the namespace in this page's address, so one build serves any prefix.
  const namespace = /^[A-Z][A-Z0-9]*/.exec(new URLSearchParams(location.search).get("prefix") ?? "")?.[0];
  createRoot(container).render(
    <Pane
      workbook={new ExcelWorkbook(namespace ? `${namespace}.` : "")}
      drafts={excelDrafts()}
      dark={officeIsDark()}
    />,
  );
}
