import type { FollowUp } from "../../blocks/follow-ups";
import type { Inputs } from "../../designs/design";
import type { Draft } from "../../designs/drafts";

export interface ToolProps {
  draft: Draft;
  /** The inputs with the answer filled in; absent while it is calculating. */
  completed: Inputs | undefined;
  onChange(change: Partial<Draft>): void;
  onInsert(followUp: FollowUp): void;
}
