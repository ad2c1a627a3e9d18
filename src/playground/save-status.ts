type State = "Saved" | "Saving…" | "Not saved";
type Part = "workbook" | "draft";

/** Whether everything is stored: the workbook and the wizard's draft. */
export class SaveStatus {
  private readonly states: Record<Part, State> = { workbook: "Saved", draft: "Saved" };
  private readonly changes: Record<Part, number> = { workbook: 0, draft: 0 };
  private readonly listeners = new Set<() => void>();

  readonly state = (): State =>
    (["Not saved", "Saving…"] as const).find((state) => Object.values(this.states).includes(state)) ?? "Saved";

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  private set(part: Part, state: State): void {
    this.states[part] = state;
    for (const listener of this.listeners) listener();
  }

  changed(part: Part): void {
    this.changes[part]++;
    this.set(part, "Saving…");
  }

  /** Follows a write, whose end counts only if nothing has changed since it began. A failure is shown, not thrown. */
  async follow(part: Part, writing: Promise<void>): Promise<void> {
    this.changed(part);
    const change = this.changes[part];
    const state = await writing.then(
      (): State => "Saved",
      (): State => "Not saved",
    );
    if (change === this.changes[part]) this.set(part, state);
  }
}
