import { type ReactElement, useState } from "react";
import type { DraftStore } from "../../hosts/workbook";
import { hiddenRows } from "../../wizard/designs/drafts";
import { useHost } from "../context";
import { NoticeBar } from "./NoticeBar";
import { grouped } from "../../core/words";

interface Props {
  embedded: NonNullable<DraftStore["embedded"]>;
  onRemoved(): Promise<void>;
}

/** Says that the workbook's settings hold copies of cells, if they do, and offers to remove them. */
export function HiddenRows({ embedded, onRemoved }: Props): ReactElement | undefined {
  const { perform } = useHost();
  const [found, setFound] = useState(() => hiddenRows(embedded.text));
  if (!found) return undefined;

  const remove = async (): Promise<string> => {
    await embedded.replace(found.textWithout);
    setFound(undefined);
    await onRemoved();
    return "The hidden rows are removed. Now save the workbook. Earlier copies of the file still hold them.";
  };
  return (
    <NoticeBar
      notice={{
        intent: "warning",
        text: `An earlier sigmatilde saved a hidden copy of ${grouped(found.count)} ${found.count > 1 ? "rows" : "row"} of cells in this workbook. It may hold participants' data, and it goes wherever the file is sent. Removing it changes no sheet: your drafts will read those cells from the sheet instead.`,
        action: { label: "Remove the hidden rows", run: () => perform(remove) },
      }}
      onDismiss={() => setFound(undefined)}
    />
  );
}
