import { Button } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { tolerancesBlock } from "../../wizard/blocks/follow-ups";
import { percent, percentage } from "../../catalog/answers/words";
import { powerFunctionOf } from "../../wizard/designs/kinds";
import { tryValue } from "../../wizard/designs/resolve";
import { FLOOR, inFieldTerms, toleranceWords, tolerances, usualFloor } from "../../wizard/designs/tolerances";
import { useAsking, useReplies } from "../use-replies";
import { FieldControl } from "../widgets/FieldControl";
import { Figures } from "../widgets/Figures";
import type { ToolProps } from "./tool";

export function TolerancesTool({
  draft: { design, settings },
  completed,
  onChange,
  onInsert,
}: ToolProps): ReactElement {
  const [planned] = useReplies([completed && { name: powerFunctionOf(design), inputs: completed }]).replies;
  const power = typeof planned === "number" ? planned : undefined;
  const text = settings?.[FLOOR.key] ?? (power === undefined ? "" : percentage(usualFloor(power)));
  const tried = tryValue(FLOOR, text, design);
  const floor = "value" in tried ? (tried.value as number) : undefined;
  const problem =
    power === undefined
      ? undefined
      : "problem" in tried
        ? tried.problem
        : (floor as number) >= power
          ? `It must be below the planned power, ${percent(power)}.`
          : undefined;
  const isReady = completed && power !== undefined && floor !== undefined && !problem;
  const found = useAsking(isReady ? [design, floor] : undefined, (ask) =>
    tolerances(design, completed ?? {}, floor as number, ask),
  ).value;
  return (
    <>
      <FieldControl
        field={FLOOR}
        text={text}
        error={problem}
        onText={(next) => onChange({ settings: { ...settings, [FLOOR.key]: next } })}
      />
      {found && floor !== undefined && (
        <>
          <Figures
            caption={`Power stays above ${percentage(floor)}`}
            header={["Input", "Planned", "While it is"]}
            rows={found.map((own) => [own.field.label, inFieldTerms(own.field, own.planned), toleranceWords(own)])}
          />
          <p className="quiet">
            One input at a time, with the study at its planned size. For several at once, use Assurance.
          </p>
          <Button className="start" onClick={() => onInsert(tolerancesBlock(design, floor, found))}>
            Insert these limits
          </Button>
        </>
      )}
    </>
  );
}
