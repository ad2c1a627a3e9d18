import { Button, MessageBar, MessageBarActions, MessageBarBody } from "@fluentui/react-components";
import type { ReactElement } from "react";

export interface Notice {
  intent: "success" | "error" | "info" | "warning";
  text: string;
  action?: { label: string; run(): void };
}

export function NoticeBar({
  notice: { intent, text, action },
  onDismiss,
}: {
  notice: Notice;
  onDismiss(): void;
}): ReactElement {
  return (
    <MessageBar intent={intent} layout="multiline" shape="square" politeness="polite">
      <MessageBarBody>{text}</MessageBarBody>
      <MessageBarActions
        containerAction={
          <Button
            appearance="transparent"
            size="small"
            aria-label="Dismiss"
            icon={<span aria-hidden>×</span>}
            onClick={onDismiss}
          />
        }
      >
        {action && (
          <Button size="small" onClick={action.run}>
            {action.label}
          </Button>
        )}
      </MessageBarActions>
    </MessageBar>
  );
}
