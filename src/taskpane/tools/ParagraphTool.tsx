import { Button } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { protocolParagraph } from "../../wizard/blocks/follow-ups";
import { about, messageOf } from "../../wizard/designs/requests";
import { copied } from "../clipboard";
import { useHost } from "../context";
import { useReplies } from "../use-replies";
import { Note } from "../widgets/Note";
import type { ToolProps } from "./tool";

export function ParagraphTool({ draft: { design }, onInsert }: ToolProps): ReactElement {
  const { perform } = useHost();
  const [text] = useReplies([about("STUDYTEXT", design)]).replies;
  if (typeof text !== "string") return <Note intent="error" text={messageOf(text)} />;
  return (
    <>
      <p className="protocol">{text}</p>
      <div className="row">
        <Button onClick={() => perform(() => copied(text))}>Copy text</Button>
        <Button onClick={() => onInsert(protocolParagraph(design, text.length))}>Insert text</Button>
      </div>
    </>
  );
}
