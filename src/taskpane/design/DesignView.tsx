import { Button } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { flushSync } from "react-dom";
import { answerRequest, completedInputs, sentencesOf, sentencesRequest } from "../../wizard/designs/answer";
import type { Design } from "../../wizard/designs/design";
import type { Draft } from "../../wizard/designs/drafts";
import { digestOf, formOf } from "../../wizard/designs/form";
import type { Section } from "../../wizard/designs/kind";
import { KINDS } from "../../wizard/designs/kinds";
import { problemsOf } from "../../wizard/designs/messages";
import { refusalOf } from "../../wizard/designs/requests";
import { isComplete, resolve } from "../../wizard/designs/resolve";
import { TOOLS } from "../tools";
import { useReplies } from "../use-replies";
import { Fold } from "../widgets/Fold";
import { Frame } from "../widgets/Frame";
import { OverwriteDialog } from "../widgets/OverwriteDialog";
import { Picker } from "../widgets/Picker";
import { AnswerBar } from "./AnswerBar";
import { SectionForm } from "./SectionForm";
import { useBlockWriting } from "./use-block-writing";

interface Props {
  draft: Draft;
  onChange(change: Partial<Draft>): void;
  onLeave(): void;
}

function reveal(selector: string): void {
  const element = document.querySelector<HTMLElement>(`.pane ${selector}`);
  element?.scrollIntoView({ block: element.matches("h3") ? "start" : "center" });
  element?.focus({ preventScroll: true });
}

/** One page: the study's sections, then what can be done with its answer, which stays in view under both. */
export function DesignView({ draft, onChange, onLeave }: Props): ReactElement {
  const { design, unfolded = {} } = draft;
  const kind = KINDS[design.kind];
  const [reply, whole] = useReplies(
    isComplete(design) ? [answerRequest(design), sentencesRequest(design)] : [],
  ).replies;
  const completed = completedInputs(design, reply);
  const { errors, first } = problemsOf(design, refusalOf(reply) ?? refusalOf(whole));
  const writing = useBlockWriting(draft, onChange);
  const form = formOf(design);

  const edit = (change: Partial<Draft>): void => onChange({ ...change, isEdited: true });
  const unfold = (title: string, isOpen: boolean): void => onChange({ unfolded: { ...unfolded, [title]: isOpen } });
  const holds = ({ items }: Section, keys: string[]): boolean =>
    items.some((item) => item.is !== "fixed" && keys.includes(item.key));
  /** A section stays open once it is edited, so that mending an error does not fold it away. */
  const setDesign =
    (title: string) =>
    (next: Design): void =>
      edit({ design: next, unfolded: { ...unfolded, [title]: true } });
  function goTo(key: string): void {
    const section = form.find((own) => holds(own, [key]));
    if (section) flushSync(() => unfold(section.title, true));
    reveal(`[data-place="${key}"]`);
  }

  const footer = (
    <AnswerBar
      draft={draft}
      sentences={first ? undefined : sentencesOf(whole)}
      problem={first}
      writing={writing}
      onGoTo={goTo}
    />
  );
  const toTools = (
    <Button size="small" appearance="subtle" onClick={() => reveal("#tools")}>
      Explore
    </Button>
  );
  return (
    <Frame heading={draft.title ?? kind.title} onLeave={onLeave} action={toTools} footer={footer}>
      <div>
        {form.map((section, index) => {
          const { title, isRare } = section;
          const isOpen = holds(section, Object.keys(errors)) || (unfolded[title] ?? !isRare);
          return (
            <Fold
              key={title}
              title={title}
              digest={digestOf(section, design)}
              isOpen={isOpen}
              onToggle={(next) => unfold(title, next)}
            >
              {index === 0 && (
                <Picker
                  label="What do you want to find out?"
                  value={design.question}
                  options={kind.questions.map(({ name, label }) => ({ value: name, label }))}
                  onChange={(question) => edit({ design: { ...design, question } })}
                />
              )}
              <SectionForm
                section={section}
                design={design}
                inputs={completed ?? resolve(design).inputs}
                errors={errors}
                onChange={setDesign(title)}
              />
            </Fold>
          );
        })}
      </div>
      <h3 className="divider" id="tools" tabIndex={-1}>
        Explore the answer
      </h3>
      <div>
        {TOOLS.filter(({ appliesTo }) => appliesTo?.(design) !== false).map(
          ({ title, digest, Tool, isOpenAtFirst }) => (
            <Fold
              key={title}
              title={title}
              digest={digest}
              isOpen={unfolded[title] ?? !!isOpenAtFirst?.(draft)}
              onToggle={(next) => unfold(title, next)}
            >
              {first ? (
                <p className="quiet">This needs an answer first.</p>
              ) : (
                <Tool draft={draft} completed={completed} onChange={edit} onInsert={writing.insertUnder} />
              )}
            </Fold>
          ),
        )}
      </div>
      {writing.question && <OverwriteDialog {...writing.question} />}
    </Frame>
  );
}
