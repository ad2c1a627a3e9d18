import { useState } from "react";
import { designBlock } from "../../wizard/blocks/design-block";
import type { FollowUp } from "../../wizard/blocks/follow-ups";
import { type Consent, findAgain, insertBelow, insertBlock, insertFollowUp } from "../../wizard/blocks/placement";
import { type FoundBlock, readBlock } from "../../wizard/blocks/read-block";
import { blockUpdates } from "../../wizard/blocks/update-block";
import type { Draft } from "../../wizard/designs/drafts";
import { sameDesign } from "../../wizard/designs/resolve";
import { type Area, type Position, areaName } from "../../hosts/area";
import { useHost } from "../context";

export interface BlockWriting {
  insert(): void;
  update(): void;
  /** A table or text refers to a block, so the block is first inserted or brought up to date. */
  insertUnder(followUp: FollowUp): void;
  /** Whether cells in use may be overwritten. */
  question?: { area: Area; isOpen: boolean; onAnswer(consent: Consent): void };
}

export function useBlockWriting({ design, block }: Draft, onChange: (change: Partial<Draft>) => void): BlockWriting {
  const { workbook, perform } = useHost();
  const [question, setQuestion] = useState<BlockWriting["question"]>();

  function written({ sheet, row, column }: Position): void {
    onChange({ block: { origin: { sheet, row, column }, design } });
  }

  async function insert(): Promise<Area | undefined> {
    const ask = (area: Area): Promise<Consent> =>
      new Promise<Consent>((onAnswer) => setQuestion({ area, isOpen: true, onAnswer })).finally(() =>
        setQuestion((asked) => asked && { ...asked, isOpen: false }),
      );
    const area = await insertBlock(workbook, design, ask);
    if (area) written(area);
    return area;
  }

  async function insertAfter({ origin }: FoundBlock): Promise<Area> {
    const area = await insertBelow(workbook, origin, (free) => designBlock(design, free, workbook.prefix).patch);
    written(area);
    return area;
  }

  /** Returns where the design now stands, unless that was cancelled, and what to say of it. */
  async function update(): Promise<[Position | undefined, string | undefined]> {
    const found = block && (await findAgain(workbook, block.origin, block.design));
    if (!block || !found) {
      const area = await insert();
      return [
        area,
        area && `The block was no longer where it had been, so the design is inserted at ${areaName(area)}.`,
      ];
    }
    const patches = await blockUpdates(workbook, found, block.design, design);
    if (!patches) {
      const area = await insertAfter(found);
      return [
        area,
        `The older block and its tables cannot follow this change, so they are kept, and the design is now at ${areaName(area)}.`,
      ];
    }
    await workbook.write(...patches);
    if (sameDesign(found.design, block.design)) {
      written(found.origin);
      return [found.origin, "The block is updated."];
    }
    const merged = await readBlock(workbook, found.origin);
    if (merged) onChange({ design: merged.design, block: { origin: merged.origin, design: merged.design } });
    return [
      found.origin,
      "The block is updated. It keeps the edits made in the sheet meanwhile, and the wizard now has them too.",
    ];
  }

  async function insertUnder(followUp: FollowUp): Promise<string | undefined> {
    const [origin] = block ? await update() : [await insert()];
    let found = origin && (await readBlock(workbook, origin));
    // A converted value reaches the formulas under another name, which a new table could not vary.
    if (found?.converted.length) found = await readBlock(workbook, await insertAfter(found));
    return found && `Inserted at ${areaName(await insertFollowUp(workbook, found, followUp))}.`;
  }

  return {
    insert: () => perform(() => insert().then((area) => area && `Inserted at ${areaName(area)}.`)),
    update: () => perform(() => update().then(([, words]) => words)),
    insertUnder: (followUp) => perform(() => insertUnder(followUp)),
    question,
  };
}
