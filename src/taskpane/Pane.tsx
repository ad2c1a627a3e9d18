import type { ReactElement } from "react";
import type { DraftStore, Workbook } from "../hosts/workbook";
import { App } from "./App";
import { Themed } from "./Themed";
import "./pane.css";

interface Props {
  workbook: Workbook;
  drafts?: DraftStore;
  dark?: boolean;
}

/** The task pane, for any workbook. */
export function Pane({ workbook, drafts, dark }: Props): ReactElement {
  return (
    <Themed id="pane" dark={dark}>
      <App workbook={workbook} store={drafts} />
    </Themed>
  );
}
