import { type Dispatch, type SetStateAction, useCallback, useEffect, useState } from "react";
import type { Undo, Workbook } from "../hosts/workbook";
import type { Host } from "./context";
import type { Notice } from "./widgets/NoticeBar";

const SUCCESS_MS = 10_000;

export const MANUAL_CALCULATION: Notice = {
  intent: "warning",
  text: "Calculation is set to manual, so the answers in the sheet will not follow their inputs. Press F9 after each change, or choose Formulas > Calculation Options > Automatic.",
};

interface Notices {
  notice: Notice | undefined;
  setNotice: Dispatch<SetStateAction<Notice | undefined>>;
  /** The last change to the sheet, where the pane must undo it. It outlasts other notices, since it may hold the user's work. */
  change: Notice | undefined;
  forgetChange(): void;
  perform: Host["perform"];
}

export function useNotices(workbook: Workbook): Notices {
  const [notice, setNotice] = useState<Notice>();
  const [change, setChange] = useState<Notice>();

  const perform = useCallback<Host["perform"]>(
    (action) => {
      const fail = (error: unknown): void => setNotice({ intent: "error", text: (error as Error).message });
      function undoBy(undo: Undo): void {
        undo().then(() => {
          setChange(undefined);
          setNotice({ intent: "success", text: "Undone." });
        }, fail);
      }
      async function report(text: string | undefined): Promise<void> {
        const undo = workbook.takeUndo?.();
        if (!undo) return text ? setNotice({ intent: "success", text }) : undefined;
        setChange({
          intent: "success",
          text: text ?? "The workbook was changed.",
          action: { label: "Undo", run: () => undoBy(undo) },
        });
        if (await workbook.isCalculatedManually?.()) setNotice(MANUAL_CALCULATION);
      }
      setNotice(undefined);
      action()
        .then(report, (error: unknown) => report(undefined).finally(() => fail(error)))
        .catch(fail);
    },
    [workbook],
  );

  useEffect(() => {
    const timer = notice?.intent === "success" ? setTimeout(() => setNotice(undefined), SUCCESS_MS) : undefined;
    return (): void => clearTimeout(timer);
  }, [notice]);

  return { notice, setNotice, change, forgetChange: () => setChange(undefined), perform };
}
