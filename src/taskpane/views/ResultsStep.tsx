import { Button, ToggleButton } from "@fluentui/react-components";
import { type ReactElement, type ReactNode, useState } from "react";
import { type Area, areaName } from "../../workbook/area";
import { useHost } from "../context";
import type { Inputs, Resolved } from "../../designs/resolve";
import type { Design } from "../../designs/study";
import { type FollowUp, protocolParagraph } from "../../blocks/follow-ups";
import {
  type Consent,
  blockUpdates,
  currentBlock,
  insertBlock,
  insertFollowUp,
  sameDesign,
} from "../../blocks/placement";
import { readBlock } from "../../blocks/read-block";
import { messageOf, useOutcomes } from "../use-outcomes";
import { Figures } from "../widgets/Figures";
import { rangeName } from "../widgets/InputField";
import { Note } from "../widgets/Note";
import { OverwriteDialog } from "../widgets/OverwriteDialog";
import type { Draft } from "./DesignView";
import { SensitivityPanel } from "./SensitivityPanel";
import { SimulationPanel } from "./SimulationPanel";

interface Props {
  draft: Draft;
  resolved: Resolved;
  completed: Inputs | undefined;
  overview: ReactNode;
  onChange(change: Partial<Draft>): void;
}

const TABS = { summary: "Summary", table: "Sensitivity", text: "Text", check: "Simulate" };

function inputRows({ values, ranges }: Design, { fields }: Resolved): string[][] {
  return fields.flatMap(({ input: { name, label } }) =>
    ranges[name] || values[name] ? [[label, ranges[name] ? rangeName(ranges[name]) : values[name]]] : [],
  );
}

function ProtocolText({
  question,
  inputs,
  onInsert,
}: {
  question: string;
  inputs: Inputs;
  onInsert(text: string): void;
}): ReactElement {
  const { perform } = useHost();
  const [text] = useOutcomes([{ name: "STUDYTEXT", inputs: { ...inputs, function: question } }]).outcomes;
  if (typeof text !== "string") return <Note intent="error" text={messageOf(text)} />;
  const copy = (): Promise<string> =>
    navigator.clipboard.writeText(text).then(
      () => "Copied.",
      () => Promise.reject(new Error("The pane may not use the clipboard here. Select the text and press Ctrl+C.")),
    );
  return (
    <>
      <p className="protocol">{text}</p>
      <div className="row">
        <Button onClick={() => perform(copy)}>Copy</Button>
        <Button onClick={() => onInsert(text)}>Insert text</Button>
      </div>
    </>
  );
}

export function ResultsStep({ draft, resolved, completed, overview, onChange }: Props): ReactElement {
  const { design, block } = draft;
  const { workbook, perform } = useHost();
  const [tab, setTab] = useState<keyof typeof TABS>(draft.table ? "table" : "summary");
  const [question, setQuestion] = useState<{ area: Area; isOpen: boolean; onAnswer(consent: Consent): void }>();

  async function insert(): Promise<Area | undefined> {
    const ask = (area: Area): Promise<Consent> =>
      new Promise<Consent>((onAnswer) => setQuestion({ area, isOpen: true, onAnswer })).finally(() =>
        setQuestion((asked) => asked && { ...asked, isOpen: false }),
      );
    const area = await insertBlock(workbook, design, ask);
    if (area) onChange({ block: { origin: area, design } });
    return area;
  }
  async function update(): Promise<string> {
    const found = block && (await currentBlock(workbook, block.origin, block.design));
    const patches = found && (await blockUpdates(workbook, found, design));
    if (!found || !patches)
      throw new Error(
        "The block cannot be updated in place: it has changed, or this design has other inputs. Insert a new one.",
      );
    await workbook.write(...patches);
    onChange({ block: { origin: found.origin, design } });
    return "The block is updated.";
  }
  /** A table or text refers to a block, so the block goes in first if it is not there. */
  const insertUnder = (followUp: FollowUp): void =>
    perform(async () => {
      let found = await currentBlock(workbook, block?.origin, design);
      const inserted = found ? undefined : await insert();
      if (inserted) found = await readBlock(workbook, inserted);
      return found && `Inserted at ${areaName(await insertFollowUp(workbook, found, followUp))}.`;
    });

  const ready = completed !== undefined;
  return (
    <>
      <div className="row wrap">
        <Button
          appearance="primary"
          disabledFocusable={!ready}
          onClick={() => perform(() => insert().then((area) => area && `Inserted at ${areaName(area)}.`))}
        >
          Insert into sheet
        </Button>
        {block && !sameDesign(block.design, design) && (
          <Button disabledFocusable={!ready} onClick={() => perform(update)}>
            Update the block
          </Button>
        )}
      </div>
      {/* Fluent's TabList adds hidden focusable elements, which accessibility checkers report. */}
      <div className="views" role="group" aria-label="Views of the results">
        {Object.entries(TABS).map(([value, label]) => (
          <ToggleButton key={value} size="small" checked={tab === value} onClick={() => setTab(value as typeof tab)}>
            {label}
          </ToggleButton>
        ))}
      </div>
      <div className="stack">
        {tab === "summary" && overview}
        {tab === "summary" && <Figures caption="Your inputs" rows={inputRows(design, resolved)} />}
        {tab === "table" && (
          <SensitivityPanel
            design={design}
            resolved={resolved}
            choice={draft.table}
            onChoose={(table) => onChange({ table })}
            onInsert={insertUnder}
          />
        )}
        {tab === "text" && ready && (
          <ProtocolText
            question={design.question}
            inputs={resolved.inputs}
            onInsert={(text) => insertUnder(protocolParagraph(design, text.length))}
          />
        )}
        {tab === "check" && ready && <SimulationPanel design={design} completed={completed} onInsert={insertUnder} />}
      </div>
      {question && <OverwriteDialog {...question} />}
    </>
  );
}
