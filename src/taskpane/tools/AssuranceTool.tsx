import { Button, Field, Input as TextBox } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { percent } from "../../catalog/answers/words";
import { assuranceBlock } from "../../wizard/blocks/follow-ups";
import { sentencesOf } from "../../wizard/designs/answer";
import * as assurance from "../../wizard/designs/assurance";
import { inPageWords } from "../../wizard/designs/messages";
import { refusalOf } from "../../wizard/designs/requests";
import { assumedFields } from "../../wizard/designs/variables";
import { useReplies } from "../use-replies";
import { Note } from "../widgets/Note";
import { Picker } from "../widgets/Picker";
import type { ToolProps } from "./tool";

export function AssuranceTool({
  draft: { design, priors: chosen },
  completed,
  onChange,
  onInsert,
}: ToolProps): ReactElement {
  const fields = assumedFields(design);
  const kept = chosen?.filter((prior) => fields.some(({ input }) => input.name === prior.input)) ?? [];
  const priors = kept.length > 0 ? kept : assurance.nextPrior(design, []);
  const cells = assurance.priorCells(design, priors);
  const [own, needed] = useReplies(
    cells && completed ? assurance.assuranceRequests(design, completed, cells) : [],
  ).replies;
  const amend = (at: number, ...replacement: assurance.PriorChoice[]): void =>
    onChange({ priors: priors.toSpliced(at, 1, ...replacement) });
  const [more, fault] = [assurance.nextPrior(design, priors), refusalOf(own) ?? refusalOf(needed)];
  return (
    <>
      <p className="quiet">
        Power assumes that every input is exactly right. Assurance is the chance of success when some may be anywhere in
        a range.
      </p>
      {priors.map((prior, at) => (
        <div key={at} className="box stack tight" role="group" aria-label={`Uncertain input ${at + 1}`}>
          <Picker
            label="Uncertain input"
            value={prior.input}
            options={fields
              .filter(({ input }) => !priors.some((other) => other !== prior && other.input === input.name))
              .map(({ input, label }) => ({ value: input.name, label }))}
            onChange={(input) => amend(at, assurance.startingPrior(design, input))}
          />
          <Picker
            label="What I know of it"
            value={prior.distribution}
            options={assurance.DISTRIBUTIONS}
            onChange={(value) =>
              amend(at, assurance.startingPrior(design, prior.input, value as typeof prior.distribution))
            }
          />
          <div className="pair">
            {assurance.parameterLabels(prior.distribution).map((label, i) => (
              <Field key={label} label={label}>
                <TextBox
                  value={prior.numbers[i]}
                  onChange={(_, { value }) =>
                    amend(at, { ...prior, numbers: prior.numbers.with(i, value) as [string, string] })
                  }
                />
              </Field>
            ))}
          </div>
          {priors.length > 1 && (
            <Button
              size="small"
              appearance="subtle"
              className="start"
              aria-label={`Remove uncertain input ${at + 1}`}
              onClick={() => amend(at)}
            >
              Remove
            </Button>
          )}
        </div>
      ))}
      {typeof own === "number" && (
        <dl className="pairs" aria-label="Assurance found">
          <div>
            <dt>Assurance of the study as planned</dt>
            <dd>{percent(own)}</dd>
          </div>
          {sentencesOf(needed) && (
            <div>
              <dt>To reach the power wanted, on average</dt>
              <dd>{sentencesOf(needed)?.[0]}</dd>
            </div>
          )}
        </dl>
      )}
      <Note intent="warning" text={fault && inPageWords(fault, design)} />
      <div className="row wrap">
        <Button disabledFocusable={more.length === 0} onClick={() => onChange({ priors: [...priors, ...more] })}>
          Add an uncertain input
        </Button>
        {cells && typeof own === "number" && (
          <Button onClick={() => onInsert(assuranceBlock(design, cells))}>Insert assurance</Button>
        )}
      </div>
    </>
  );
}
