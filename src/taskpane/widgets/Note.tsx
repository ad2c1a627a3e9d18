import { MessageBar, MessageBarBody } from "@fluentui/react-components";
import type { ReactElement } from "react";

/** Shows nothing without a text. */
export function Note({
  intent,
  text,
}: {
  intent: "warning" | "error" | "info";
  text: string | undefined;
}): ReactElement | null {
  return text ? (
    <MessageBar intent={intent} layout="multiline">
      <MessageBarBody>{text}</MessageBarBody>
    </MessageBar>
  ) : null;
}
