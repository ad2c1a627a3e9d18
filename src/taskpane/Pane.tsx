import type { ReactElement } from "react";
import type { Workbook } from "../workbook/workbook";
import { App } from "./App";
import { Themed } from "./Themed";
import "./pane.css";

/** The task pane, for any workbook. */
export function Pane({ workbook, dark }: { workbook: Workbook; dark?: boolean }): ReactElement {
  return (
    <Themed id="pane" dark={dark}>
      <App workbook={workbook} />
    </Themed>
  );
}
