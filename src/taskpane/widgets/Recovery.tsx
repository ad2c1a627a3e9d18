import { Component, type ReactNode } from "react";
import { Frame } from "./Frame";
import { Note } from "./Note";

interface Props {
  onLeave(): void;
  children: ReactNode;
}

/** Without this a fault would empty the pane, and a draft that caused it would do so again at every start. */
export class Recovery extends Component<Props, { fault?: Error }> {
  override state: { fault?: Error } = {};

  static getDerivedStateFromError(fault: Error): { fault: Error } {
    return { fault };
  }

  override render(): ReactNode {
    const { fault } = this.state;
    if (!fault) return this.props.children;
    return (
      <Frame heading="This page could not be shown" onLeave={this.props.onLeave}>
        <Note
          intent="error"
          text={`This is a fault in sigmatilde (${fault.message}). Your sheets and drafts are unchanged, and the formulas still work.`}
        />
      </Frame>
    );
  }
}
