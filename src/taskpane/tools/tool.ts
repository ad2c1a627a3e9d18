import type { FollowUp } from "../../wizard/blocks/follow-ups";
import type { Inputs } from "../../wizard/designs/design";
import type { Draft } from "../../wizard/designs/drafts";

export interface ToolProps {
  draft: Draft;
  /** The inputs with the answer filled in; absent while it is calculating. */
  completed: Inputs | undefined;
  onChange(change: Partial<Draft>): void;
  onInsert(followUp: FollowUp): void;
}
