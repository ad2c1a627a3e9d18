import { Button } from "@fluentui/react-components";
import { type ReactElement, useMemo, useState } from "react";
import { type TestedRow, testedRows } from "../../catalog/fits/finding";
import { COVARIANCE_NAMES } from "../../wizard/data/analyses";
import { isLeading, outcomeWords } from "../../wizard/data/finding";
import { type Fits, estimatesView } from "../../wizard/data/fits";
import { type Setup, fitInputs } from "../../wizard/data/setup";
import { NOTE, type ResultCell } from "../../catalog/results";
import { figure } from "../../catalog/answers/words";
import { VARIANCE_NAMES } from "../../wizard/designs/simulation";
import { ChartFigure } from "../charts/ChartFigure";
import { intervals } from "../charts/drawings";
import { copied } from "../clipboard";
import { useHost } from "../context";
import { useReplies } from "../use-replies";
import { Figures } from "../widgets/Figures";
import { Fold } from "../widgets/Fold";

function estimateRow({ label, estimate, lower, upper, p }: TestedRow): ResultCell[] {
  return [
    label,
    figure(estimate, 3),
    `${figure(lower, 3)}\u00a0to\u00a0${figure(upper, 3)}`,
    p < 0.001 ? "<0.001" : figure(p, 2),
  ];
}

function ReportSentence({ setup }: { setup: Setup }): ReactElement | null {
  const { perform } = useHost();
  const inputs = useMemo(
    () => ({
      ...fitInputs(setup),
      ...estimatesView(setup),
      function: setup.analysis.name,
      outcome_name: outcomeWords(setup).slice(0, 100),
    }),
    [setup],
  );
  const [text] = useReplies([{ name: "STUDYTEXT", inputs }]).replies;
  return typeof text !== "string" ? null : (
    <>
      <p className="protocol">{text}</p>
      <Button className="start" onClick={() => perform(() => copied(text))}>
        Copy text
      </Button>
    </>
  );
}

/** What a statistician will want next, folded away. */
export function FitDetails({
  setup,
  fits: { estimates = [[]], comparison, planning, observed, exposure },
}: {
  setup: Setup;
  fits: Fits;
}): ReactElement {
  const [unfolded, setUnfolded] = useState<string[]>([]);
  const fold = (title: string, digest: string, contents: ReactElement): ReactElement => (
    <Fold
      title={title}
      digest={digest}
      isOpen={unfolded.includes(title)}
      onToggle={(isOpen) => setUnfolded(isOpen ? [...unfolded, title] : unfolded.filter((other) => other !== title))}
    >
      {contents}
    </Fold>
  );
  const rows = testedRows(estimates);
  const header = ["", "Estimate", "Interval", "p"];
  const forPlanning = [planning, observed, exposure]
    .flatMap((block) => block ?? [])
    .map(([name, value]) => [name, name === "covariance" ? COVARIANCE_NAMES[value as string] : value])
    .filter(([name], i, all) => name !== NOTE && all.findIndex(([other]) => other === name) === i);
  return (
    <>
      {setup.analysis.id === "cluster" && rows.length > 1
        ? fold(
            rows.length === 7 ? "The seven variances" : "The variances",
            "The same estimate, with each standard error.",
            <>
              <ChartFigure
                title="The interval under each variance"
                description="Listed in the table that follows."
                drawing={intervals(
                  rows.map((row) => ({ ...row, value: row.estimate, emphasised: isLeading(setup, row) })),
                  "Treatment effect",
                  0,
                )}
                height={210}
                saveAs="forest-plot"
              />
              <Figures
                caption="Results"
                isCaptionHidden
                header={header.toSpliced(1, 1)}
                rows={rows.map((row) => estimateRow({ ...row, label: VARIANCE_NAMES[row.label] }).toSpliced(1, 1))}
              />
            </>,
          )
        : rows.length > 0 &&
          fold(
            "All the estimates",
            "On the scale of the model.",
            <Figures caption="Results" isCaptionHidden header={header} rows={rows.map(estimateRow)} />,
          )}
      {fold(
        "Estimates for planning",
        "The variances and sizes that the next study starts from.",
        <>
          <Figures
            caption="As the worksheet names them"
            rows={forPlanning.map(([name, value]) => [
              name,
              typeof value === "string"
                ? value.replace(/\d+\.\d{4,}/g, (digits) => figure(Number(digits), 3)).replace(/([,;])(?=\S)/g, "$1 ")
                : value,
            ])}
          />
          {comparison && (
            <Figures
              caption="How the correlation changes with time"
              header={["Pattern", "AIC (lower is better)"]}
              rows={comparison
                .slice(1)
                .filter(([, aic]) => aic !== "")
                .map(([kind, aic]) => [COVARIANCE_NAMES[kind as string], (aic as number).toFixed(1)])}
            />
          )}
        </>,
      )}
      {fold("Sentence for a report", "With the model in full.", <ReportSentence setup={setup} />)}
    </>
  );
}
