import { Button, Field, Radio, RadioGroup } from "@fluentui/react-components";
import { type ReactElement, useMemo } from "react";
import { isCellError } from "../../catalog/results";
import type { Position } from "../../workbook/area";
import { completedInputs, headline } from "../../designs/answer";
import { type Control, isField, stepControls } from "../../designs/fields";
import { fieldNamedIn, resolve } from "../../designs/resolve";
import type { TableChoice } from "../../designs/sensitivity";
import type { Design } from "../../designs/study";
import { STUDIES } from "../../designs/kinds";
import { messageOf, useOutcomes } from "../use-outcomes";
import { Frame } from "../widgets/Frame";
import { Outlook } from "./Outlook";
import { ResultsStep } from "./ResultsStep";
import { StepForm } from "./StepForm";

/** The last step, however many there are. */
export const RESULTS = Infinity;

export interface Draft {
  design: Design;
  /** 0 is the question. */
  step: number;
  table?: TableChoice;
  /** Where the design was last written or read, and what it was then. */
  block?: { origin: Position; design: Design };
}

interface Props {
  draft: Draft;
  onChange(change: Partial<Draft>): void;
  onStep(): void;
  onLeave(): void;
}

export function DesignView({ draft, onChange, onStep, onLeave }: Props): ReactElement {
  const { design } = draft;
  const study = STUDIES[design.study];
  const [resolved, controls] = useMemo(() => [resolve(design), stepControls(design)] as const, [design]);
  const [fieldError] = Object.values(resolved.errors);
  const [outcome] = useOutcomes([fieldError ? undefined : { name: design.question, inputs: resolved.inputs }]).outcomes;
  const completed = completedInputs(design, resolved.inputs, outcome);
  const message = fieldError ?? messageOf(outcome);
  const problem = message?.replace(/^[A-Z]+ needs \w+ \((.*)\):/, "$1 is needed:");
  const culprit = fieldError ? Object.keys(resolved.errors)[0] : message && fieldNamedIn(message, resolved.fields);
  const errors = { ...(culprit && problem ? { [culprit]: problem } : {}), ...resolved.errors };

  const titles = ["Your question", ...study.steps.map(({ title }) => title), "Your results"];
  const last = titles.length - 1;
  const step = Math.min(draft.step, last);
  const holdsCulprit = (control: Control): boolean => isField(control) && control.input.name === culprit;
  const culpritStep = 1 + controls.findIndex(({ main, more }) => [...main, ...more].some(holdsCulprit));
  const setDesign = (next: Design): void => onChange({ design: next });
  function goTo(next: number): void {
    onStep();
    onChange({ step: next });
  }

  const answer = outcome === undefined || isCellError(outcome) ? undefined : headline(design, outcome);
  const outlook = problem ? null : <Outlook design={design} inputs={resolved.inputs} completed={completed} />;
  const navigation = (
    <nav aria-label="Steps">
      <ol className="steps">
        {titles.map((title, index) => (
          <li key={title}>
            <Button
              size="small"
              appearance={index === step ? "primary" : "secondary"}
              title={title}
              aria-label={`Step ${index + 1}: ${title}`}
              aria-current={index === step ? "step" : undefined}
              onClick={() => goTo(index)}
            >
              {index + 1}
            </Button>
          </li>
        ))}
      </ol>
    </nav>
  );
  const footer = (
    <>
      <p className={problem ? "answer problem" : "answer"} role="status" aria-label="Answer">
        {problem ??
          (answer ? (
            <>
              <strong>{answer.value}</strong> {answer.unit}
            </>
          ) : (
            "Calculating…"
          ))}
      </p>
      <div className="row spread">
        <Button disabled={step === 0} onClick={() => goTo(step - 1)}>
          Back
        </Button>
        {culpritStep > 0 && culpritStep < step ? (
          <Button appearance="primary" onClick={() => goTo(culpritStep)}>
            Go to {culprit}
          </Button>
        ) : (
          step < last && (
            <Button appearance="primary" onClick={() => goTo(step + 1)}>
              Next
            </Button>
          )
        )}
      </div>
    </>
  );

  return (
    <Frame title={study.title} heading={titles[step]} onLeave={onLeave} navigation={navigation} footer={footer}>
      {step === 0 && (
        <Field
          label="What do you want to find out?"
          hint="The next steps start with illustrative values. Replace them with your own."
        >
          <RadioGroup value={design.question} onChange={(_, { value }) => setDesign({ ...design, question: value })}>
            {study.questions.map(({ name, label }) => (
              <Radio key={name} value={name} label={label} />
            ))}
          </RadioGroup>
        </Field>
      )}
      {step > 0 && step < last && (
        <StepForm
          key={step}
          controls={controls[step - 1]}
          design={design}
          inputs={completed ?? resolved.inputs}
          errors={errors}
          onChange={setDesign}
        />
      )}
      {step === last ? (
        <ResultsStep draft={draft} resolved={resolved} completed={completed} overview={outlook} onChange={onChange} />
      ) : (
        outlook
      )}
    </Frame>
  );
}
