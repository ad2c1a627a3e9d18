import { type ReactElement, useState } from "react";
import { asksForSize, cautiousSize } from "../../wizard/data/cautious";
import { answerRequest } from "../../wizard/designs/answer";
import type { Design } from "../../wizard/designs/design";
import { useAsking } from "../use-replies";

/** Under the answer of a design that came from a pilot: the size that allows for the pilot's uncertainty, and why. */
export function CautiousAnswer({ design }: { design: Design }): ReactElement | null {
  const [isOpen, setOpen] = useState(false);
  const subject = design.pilot && asksForSize(design) ? answerRequest(design) : undefined;
  const { value } = useAsking(subject, (ask) => cautiousSize(design, ask));
  return value ? (
    <div className="cautions" role="group" aria-label="Cautious size">
      <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <span className="chevron" aria-hidden />
        <span className="grow">
          <b>Allowing for the pilot’s uncertainty:</b> {value.headline}
        </span>
      </button>
      {isOpen && (
        <ul tabIndex={0}>
          <li>{value.explanation}</li>
        </ul>
      )}
    </div>
  ) : null;
}
