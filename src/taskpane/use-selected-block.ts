import { useEffect, useEffectEvent } from "react";
import type { Workbook } from "../hosts/workbook";
import { type FoundBlock, UnreadableBlock, readBlock } from "../wizard/blocks/read-block";

/** Dragging a selection fires many events, and an edited cell needs a moment to recalculate. */
const SETTLE_MS = 200;

/** Calls `onBlock` after each change of the selection or of cells, with the block at the selection, why it cannot be read, or nothing. */
export function useSelectedBlock(
  workbook: Workbook,
  onBlock: (found: FoundBlock | UnreadableBlock | undefined) => void,
): void {
  const report = useEffectEvent(onBlock);
  useEffect(() => {
    let [timer, latest] = [0, 0];
    async function look(turn: number): Promise<void> {
      // Excel refuses to report a selection of several areas, or of a chart; neither is a block.
      const found = await workbook
        .selection()
        .then((area) => readBlock(workbook, area))
        .catch((error: unknown) => (error instanceof UnreadableBlock ? error : undefined));
      if (turn === latest) report(found);
    }
    const stop = workbook.onChange(() => {
      clearTimeout(timer);
      timer = window.setTimeout(look, SETTLE_MS, ++latest);
    });
    return (): void => {
      clearTimeout(timer);
      stop();
    };
  }, [workbook]);
}
