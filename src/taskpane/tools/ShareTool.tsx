import { Button, Field, Input as TextBox } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { isExplained } from "../../core/errors";
import type { Draft } from "../../wizard/designs/drafts";
import { fragmentFor } from "../../wizard/designs/link";
import { planReport } from "../../wizard/report/plan-report";
import type { Report } from "../../wizard/report/report";
import { writeReportSheet } from "../../wizard/report/report-sheet";
import { PAINTER } from "../charts/painter";
import { copied } from "../clipboard";
import { useHost } from "../context";
import { download } from "../download";
import { asking } from "../use-replies";
import { Note } from "../widgets/Note";
import type { ToolProps } from "./tool";

const WORD_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";

/** The playground stands beside the pane's page, wherever that is served from. */
function linkTo(draft: Draft): { link?: string; problem?: string } {
  try {
    return { link: new URL(`index.html${fragmentFor(draft)}`, location.href).href };
  } catch (error) {
    if (isExplained(error)) return { problem: error.message };
    throw error;
  }
}

export function ShareTool({ draft }: ToolProps): ReactElement {
  const { workbook, perform } = useHost();
  const { link, problem } = linkTo(draft);
  const isLocal = /^(localhost|127\.|\[::1\])/.test(location.hostname);
  const report = (): Promise<Report> => asking((ask) => planReport(draft, workbook.prefix, ask, PAINTER)).done;

  async function saveReport(): Promise<string> {
    const { wordFile } = await import(/* webpackChunkName: "word" */ "../../wizard/report/docx").catch(() => {
      throw new Error("The part that writes Word files could not be loaded. Check the connection, and try again.");
    });
    download("sigmatilde-plan.docx", new Blob([(await wordFile(await report())) as BlobPart], { type: WORD_TYPE }));
    return "The report is among your downloads, as sigmatilde-plan.docx.";
  }
  const putOnSheet = async (): Promise<string> =>
    `The report is on the sheet ${(await writeReportSheet(workbook, await report())).sheet}.`;

  return (
    <>
      <p className="quiet">
        The report has the paragraph, the assumptions, the pictures, the sensitivity table, any scenarios, the cautions
        and the references.
      </p>
      <div className="row wrap">
        {workbook.downloads && <Button onClick={() => perform(saveReport)}>Save a Word report</Button>}
        {workbook.addPicture && <Button onClick={() => perform(putOnSheet)}>Put the report on a sheet</Button>}
      </div>
      <Note intent="info" text={problem} />
      {link && (
        <Field
          label="Link to this design"
          hint={`It holds the inputs, the table and the scenarios, and no data. They reach no server.${isLocal ? " This address works only on your computer; a colleague can paste it under Open a link in their own sigmatilde." : ""}`}
        >
          <div className="row">
            <TextBox className="grow" readOnly value={link} onFocus={({ target }) => target.select()} />
            <Button onClick={() => perform(() => copied(link))}>Copy link</Button>
          </div>
        </Field>
      )}
    </>
  );
}
