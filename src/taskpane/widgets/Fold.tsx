import type { ReactElement, ReactNode } from "react";

interface Props {
  title: string;
  /** Stands for the contents while they are folded. */
  digest?: string;
  isOpen: boolean;
  onToggle(isOpen: boolean): void;
  children: ReactNode;
}

/** A named section. What is folded away is not drawn, and so calculates nothing. */
export function Fold({ title, digest, isOpen, onToggle, children }: Props): ReactElement {
  return (
    <section className="fold" aria-label={title}>
      <h3>
        <button type="button" aria-expanded={isOpen} onClick={() => onToggle(!isOpen)}>
          <span className="chevron" aria-hidden />
          <span className="grow">
            {title}
            {!isOpen && digest && <span className="quiet digest"> {digest}</span>}
          </span>
        </button>
      </h3>
      {isOpen && <div className="stack">{children}</div>}
    </section>
  );
}
