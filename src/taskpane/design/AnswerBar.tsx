import { Button, Link } from "@fluentui/react-components";
import { type ReactElement, useState } from "react";
import { counted } from "../../catalog/answers/words";
import { cautionsIn } from "../../wizard/designs/answer";
import type { Draft } from "../../wizard/designs/drafts";
import type { Problem } from "../../wizard/designs/messages";
import { about, asTable } from "../../wizard/designs/requests";
import { fieldsFrom, resolve, sameDesign } from "../../wizard/designs/resolve";
import { CautiousAnswer } from "../data/CautiousAnswer";
import { useReplies } from "../use-replies";
import type { BlockWriting } from "./use-block-writing";

interface Props {
  draft: Draft;
  /** Absent while there is a problem, or the answer is calculating. */
  sentences: string[] | undefined;
  problem: Problem | undefined;
  writing: BlockWriting;
  onGoTo(key: string): void;
}

/** The whole answer, what it still rests on, and its cautions. */
export function AnswerBar({ draft: { design, block }, sentences, problem, writing, onGoTo }: Props): ReactElement {
  const [showsAll, setShowsAll] = useState(false);
  const { lingering } = useReplies([problem ? undefined : about("STUDYCHECK", design)]);
  const { lines: cautions, warnings } = cautionsIn(problem ? undefined : asTable(lingering[0]), design);
  const placeholders = fieldsFrom("placeholder", design, resolve(design));
  const isBehind = block && !sameDesign(block.design, design);
  return (
    <>
      <div role="status" aria-label="Answer" className="answer">
        {problem ? (
          <p className={problem.isMissing ? "waiting" : "problem"}>{problem.text}</p>
        ) : (
          <>
            <p className={placeholders.length > 0 ? "headline provisional" : "headline"}>
              {sentences?.[0] ?? "Calculating…"}
            </p>
            <p className="quiet">{sentences?.[1]}</p>
          </>
        )}
      </div>
      {!problem && <CautiousAnswer design={design} />}
      {!problem && placeholders.length > 0 && (
        <p className="quiet placeholders">
          This rests on {counted(placeholders.length, "placeholder")}. Next:{" "}
          <Link inline onClick={() => onGoTo(placeholders[0].key)}>
            {placeholders[0].label}
          </Link>
        </p>
      )}
      {cautions.length > 0 && (
        <div className={warnings > 0 ? "cautions" : "cautions routine"} role="group" aria-label="Cautions">
          <button type="button" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
            <span className="chevron" aria-hidden />
            <span className="grow clipped">
              <b>{warnings > 0 ? counted(warnings, "caution") : "Sensitivity"}</b>
              {!showsAll && `: ${cautions[0]}`}
            </span>
          </button>
          {showsAll && (
            <ul tabIndex={0}>
              {cautions.map((caution) => (
                <li key={caution}>{caution}</li>
              ))}
            </ul>
          )}
        </div>
      )}
      <div className="row wrap">
        {problem?.key ? (
          <Button appearance="primary" onClick={() => onGoTo(problem.key as string)}>
            Go to it
          </Button>
        ) : (
          <>
            {isBehind && (
              <Button appearance="primary" disabledFocusable={!sentences} onClick={writing.update}>
                Update the block
              </Button>
            )}
            <Button
              appearance={isBehind ? "secondary" : "primary"}
              disabledFocusable={!sentences}
              onClick={writing.insert}
            >
              Insert into sheet
            </Button>
          </>
        )}
      </div>
    </>
  );
}
