import type { ReactElement } from "react";
import type { Design } from "../../wizard/designs/design";
import { withChoice } from "../../wizard/designs/form";
import { picked } from "../../wizard/designs/kind";
import { EFFECT_SHAPE } from "../../wizard/designs/kinds/cohort";

/** One person's outcome, exposed from x = 18 to 42 (to the end, for the last), against the path of someone never exposed. */
const PICTURES = [
  {
    model: "cumulative",
    label: "Cumulative",
    path: "M2 38 18 35 42 14 58 11",
    meaning: "The gap grows during exposure, and stays when it stops.",
  },
  {
    model: "acute",
    label: "Acute",
    path: "M2 38 18 35 18 27 42 10 42 31 58 28",
    meaning: "The gap grows with time, but only shows while exposed.",
  },
  {
    model: "level",
    label: "Level",
    path: "M2 38 18 35 18 21 42 17 42 31 58 28",
    meaning: "A constant gap while exposed.",
  },
  {
    model: "final",
    label: "Final visit",
    path: "M2 38 18 35 30 22 44 24 58 10",
    meaning: "Only the gap at the last visit is tested.",
  },
];

export function ModelPictures({ design, onChange }: { design: Design; onChange(design: Design): void }): ReactElement {
  const chosen = PICTURES.find(({ model }) => model === picked(design, EFFECT_SHAPE)?.value);
  return (
    <div className="stack tight">
      <div className="pictures" role="group" aria-label="Shapes of effect">
        {PICTURES.map((picture) => (
          <button
            key={picture.model}
            type="button"
            className="card"
            aria-pressed={picture === chosen}
            title={picture.meaning}
            onClick={() => onChange(withChoice(design, EFFECT_SHAPE, picture.model))}
          >
            <svg viewBox="0 0 60 44" aria-hidden>
              <rect className="exposed" x="18" y="2" width={picture.model === "final" ? 40 : 24} height="40" />
              <path className="unexposed" d="M2 38 58 28" />
              <path className="person" d={picture.path} />
            </svg>
            {picture.label}
          </button>
        ))}
      </div>
      <p className="quiet">{chosen?.meaning} Shading marks exposure; the dotted line is someone never exposed.</p>
    </div>
  );
}
