import { Button } from "@fluentui/react-components";
import { type ReactElement, type ReactNode, useEffect, useRef } from "react";

interface Props {
  title: string;
  heading: string;
  onLeave?(): void;
  navigation?: ReactNode;
  footer?: ReactNode;
  children: ReactNode;
}

/** A page of the pane. A new heading starts it at the top, and takes the focus unless the user is in the sheet. */
export function Frame({ title, heading, onLeave, navigation, footer, children }: Props): ReactElement {
  const body = useRef<HTMLElement>(null);
  const isHome = !onLeave;
  useEffect(() => {
    const focused = document.activeElement;
    body.current?.scrollTo(0, 0);
    const inPane = focused === document.body ? !isHome && document.hasFocus() : !!focused?.closest(".pane");
    if (inPane) body.current?.querySelector("h2")?.focus();
  }, [heading, isHome]);
  return (
    <>
      <header className="pane-header">
        <div className="row spread">
          <h1>{title}</h1>
          {onLeave && (
            <Button size="small" appearance="subtle" onClick={onLeave}>
              Home
            </Button>
          )}
        </div>
        {navigation}
      </header>
      <main className="pane-body stack" ref={body}>
        <h2 tabIndex={-1}>{heading}</h2>
        {children}
      </main>
      {footer && <footer className="pane-footer">{footer}</footer>}
    </>
  );
}
