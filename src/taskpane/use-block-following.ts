import type { Dispatch, SetStateAction } from "react";
import { guardPatches, isGuarded } from "../wizard/blocks/guard";
import { samePlace } from "../wizard/blocks/placement";
import { type FoundBlock, UnreadableBlock, readBlock } from "../wizard/blocks/read-block";
import type { Draft, Drafts } from "../wizard/designs/drafts";
import { sameDesign } from "../wizard/designs/resolve";
import type { Host } from "./context";
import { MANUAL_CALCULATION } from "./use-notices";
import { useSelectedBlock } from "./use-selected-block";
import type { Notice } from "./widgets/NoticeBar";

interface Pane {
  host: Host;
  drafts: Drafts | undefined;
  /** Something other than a design or the home page is on show. */
  isBusy: boolean;
  open(draft: Draft, replaced?: Draft): void;
  amend(change: Partial<Draft>): void;
  setNotice: Dispatch<SetStateAction<Notice | undefined>>;
}

const isInSheet = ({ design, block }: Draft): boolean => !!block && sameDesign(design, block.design);

/** Opens the block that is selected in the sheet, and follows edits to it. While other work is on show, it only offers to. */
export function useBlockFollowing({ host: { workbook, perform }, drafts, isBusy, open, amend, setNotice }: Pane): void {
  /** The block is read again, since it may have moved while the offer stood. */
  async function guard({ origin }: FoundBlock): Promise<string> {
    const block = await readBlock(workbook, origin);
    if (!block) throw new Error("The block has moved. Select a cell in it again.");
    await workbook.write(...(await guardPatches(workbook, block)));
    return "The block is guarded: an empty input now gives an error.";
  }

  function load(found: FoundBlock): void {
    const { design, origin } = found;
    // The draft that wrote this block has its scenarios and its table. If it has moved on since, it stays a draft of its own.
    const earlier = drafts?.all.find(
      (own) => own.block && samePlace(own.block.origin, origin) && isInSheet(own) && own.design.kind === design.kind,
    );
    open(
      {
        ...earlier,
        design: earlier && sameDesign(earlier.design, design) ? earlier.design : design,
        block: { origin, design },
      },
      earlier,
    );
    if (!isGuarded(found))
      return setNotice({
        intent: "warning",
        text: "Some builds of Excel read an empty input of this older block as 0, and give a wrong answer with no error.",
        action: { label: "Guard its formulas", run: () => perform(() => guard(found)) },
      });
    workbook.isCalculatedManually?.().then(
      (isManual) => isManual && setNotice(MANUAL_CALCULATION),
      () => undefined,
    );
  }

  useSelectedBlock(workbook, (found) => {
    if (!drafts) return;
    if (found === undefined) return setNotice((shown) => (shown?.intent === "info" ? undefined : shown));
    if (found instanceof UnreadableBlock) return setNotice({ intent: "info", text: found.message });
    const draft = drafts.isOpen ? drafts.all[0] : undefined;
    const block = { origin: found.origin, design: found.design };
    if (draft && sameDesign(draft.design, found.design)) return amend({ block });
    // The wizard is ahead of its own block, which Update will mend.
    if (draft?.block && !isInSheet(draft) && sameDesign(draft.block.design, found.design)) return amend({ block });
    if (!isBusy && (!draft || isInSheet(draft))) return load(found);
    setNotice({
      intent: "info",
      text: "The selected cells hold a design.",
      action: { label: "Open it in the wizard", run: () => load(found) },
    });
  });
}
