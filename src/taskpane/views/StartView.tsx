import { Button } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { PURPOSES, type Purpose } from "../../analyses/analyses";
import { EXAMPLES } from "../../designs/examples";
import { STUDIES, newDesign } from "../../designs/kinds";
import { Frame } from "../widgets/Frame";
import { type Draft, RESULTS } from "./DesignView";

interface Props {
  unfinished?: Draft;
  onDesign(draft: Draft): void;
  onAnalyse(purpose: Purpose): void;
}

function Card({ title, summary, onClick }: { title: string; summary: string; onClick(): void }): ReactElement {
  return (
    <button type="button" className="card" onClick={onClick}>
      <b>{title}</b>
      <span className="quiet">{summary}</span>
    </button>
  );
}

export function StartView({ unfinished, onDesign, onAnalyse }: Props): ReactElement {
  return (
    <Frame title="sigmatilde" heading="What are you planning?">
      {unfinished && <Button onClick={() => onDesign(unfinished)}>Back to my design</Button>}
      <div className="stack tight">
        {Object.values(STUDIES).map(({ id, title, summary }) => (
          <Card key={id} title={title} summary={summary} onClick={() => onDesign({ design: newDesign(id), step: 0 })} />
        ))}
      </div>
      <div className="stack tight">
        <h3>I have data</h3>
        {(Object.keys(PURPOSES) as Purpose[]).map((purpose) => (
          <Card key={purpose} {...PURPOSES[purpose]} onClick={() => onAnalyse(purpose)} />
        ))}
      </div>
      <div className="stack tight">
        <h3>Examples from the papers</h3>
        {EXAMPLES.map(({ title, source, design, table }) => (
          <Card key={title} title={title} summary={source} onClick={() => onDesign({ design, table, step: RESULTS })} />
        ))}
      </div>
    </Frame>
  );
}
