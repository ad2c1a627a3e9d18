import { Button, Field, Input as TextBox } from "@fluentui/react-components";
import { type ReactElement, useState } from "react";
import { sentencesOf, sentencesRequest } from "../wizard/designs/answer";
import type { Draft } from "../wizard/designs/drafts";
import { EXAMPLES } from "../wizard/designs/examples";
import { KINDS, newDesign } from "../wizard/designs/kinds";
import { isComplete } from "../wizard/designs/resolve";
import { useReplies } from "./use-replies";
import { Fold } from "./widgets/Fold";
import { Frame } from "./widgets/Frame";

interface Props {
  drafts: Draft[];
  onOpen(draft: Draft): void;
  onDiscard(draft: Draft): void;
  onData(): void;
  onLink(address: string): void;
}

function Card({ title, summary, onClick }: { title: string; summary: string; onClick(): void }): ReactElement {
  return (
    <button type="button" className="card grow" onClick={onClick}>
      <b>{title}</b>
      <span className="quiet">{summary}</span>
    </button>
  );
}

function DraftCard({ draft, onOpen, onDiscard }: { draft: Draft; onOpen(): void; onDiscard(): void }): ReactElement {
  const { design } = draft;
  const [isAsking, setAsking] = useState(false);
  const [reply] = useReplies([isComplete(design) ? sentencesRequest(design) : undefined]).replies;
  const title = draft.title ?? KINDS[design.kind].title;
  return (
    <div className="row">
      <Card title={`Draft: ${title}`} summary={sentencesOf(reply)?.[0] ?? "No answer yet"} onClick={onOpen} />
      <Button
        size="small"
        appearance={isAsking ? "primary" : "subtle"}
        aria-label={`${isAsking ? "Really discard" : "Discard"} ${title}`}
        onBlur={() => setAsking(false)}
        onClick={() => (isAsking ? onDiscard() : setAsking(true))}
      >
        {isAsking ? "Really discard" : "Discard"}
      </Button>
    </div>
  );
}

export function HomeView({ drafts, onOpen, onDiscard, onData, onLink }: Props): ReactElement {
  const [showsExamples, setShowsExamples] = useState(false);
  const [link, setLink] = useState<string>();
  const edited = drafts.filter(({ isEdited }) => isEdited);
  return (
    <Frame heading="What are you planning?">
      {edited.length > 0 && (
        <div className="stack tight" role="group" aria-label="Your drafts">
          {edited.map((draft, i) => (
            <DraftCard
              key={`${edited.length} ${i}`}
              draft={draft}
              onOpen={() => onOpen(draft)}
              onDiscard={() => onDiscard(draft)}
            />
          ))}
          <h3>Or start a new one</h3>
        </div>
      )}
      <div className="stack tight">
        {Object.values(KINDS).map(({ id, title, summary }) => (
          <Card key={id} title={title} summary={summary} onClick={() => onOpen({ design: newDesign(id) })} />
        ))}
      </div>
      <div className="stack tight">
        <h3>I have data</h3>
        <Card
          title="Start from data"
          summary="Analyse a trial or a pilot in this workbook, and plan the next study from it."
          onClick={onData}
        />
      </div>
      <div>
        <Fold title="Examples from the papers" isOpen={showsExamples} onToggle={setShowsExamples}>
          <div className="stack tight">
            {EXAMPLES.map(({ title, source, design, table }) => (
              <Card
                key={title}
                title={title}
                summary={source}
                onClick={() => onOpen({ design: design(), table, title })}
              />
            ))}
          </div>
        </Fold>
        <Fold title="Open a link" isOpen={link !== undefined} onToggle={(isOpen) => setLink(isOpen ? "" : undefined)}>
          <Field label="A link that someone sent you">
            <div className="row">
              <TextBox
                className="grow"
                value={link ?? ""}
                onChange={(_, { value }) => setLink(value)}
                onKeyDown={({ key }) => key === "Enter" && onLink(link ?? "")}
              />
              <Button onClick={() => onLink(link ?? "")}>Open it</Button>
            </div>
          </Field>
        </Fold>
      </div>
    </Frame>
  );
}
