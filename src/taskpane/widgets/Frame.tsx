import { Button } from "@fluentui/react-components";
import { type ReactElement, type ReactNode, useEffect, useRef } from "react";

interface Props {
  heading: string;
  onLeave?(): void;
  /** Beside the heading. */
  action?: ReactNode;
  footer?: ReactNode;
  children: ReactNode;
}

/** A page of the pane. It takes the focus when it opens, unless the user is in the sheet. */
export function Frame({ heading, onLeave, action, footer, children }: Props): ReactElement {
  const title = useRef<HTMLHeadingElement>(null);
  const isHome = !onLeave;
  useEffect(() => {
    const focused = document.activeElement;
    if (focused === document.body ? !isHome && document.hasFocus() : !!focused?.closest(".pane"))
      title.current?.focus();
  }, [isHome]);
  return (
    <>
      <header className="pane-header row">
        <h1 className="unseen">sigmatilde</h1>
        <h2 className="grow" tabIndex={-1} ref={title}>
          {heading}
        </h2>
        {action}
        {onLeave && (
          <Button size="small" appearance="subtle" onClick={onLeave}>
            Home
          </Button>
        )}
      </header>
      <main className="pane-body stack">{children}</main>
      {footer && <footer className="pane-footer">{footer}</footer>}
    </>
  );
}
