// Lines to draw, whatever draws them.
export interface Point {
  x: number;
  y: number;
}

export interface Series {
  label: string;
  points: Point[];
  /** Drawn thin and grey, behind the others. */
  faint?: boolean;
}

export interface Axes {
  x: string;
  y: string;
  /** Names for x = 0, 1, …, where x is not a measurement. */
  categories?: string[];
  yRange?: [number, number];
  percent?: boolean;
  /** x is a count. */
  isWhole?: boolean;
}

export interface Interval {
  label: string;
  value: number;
  lower: number;
  upper: number;
  emphasised: boolean;
}

const [PALEST, DEEPEST] = [
  [237, 246, 252],
  [85, 165, 231],
];

/** From near white to a blue that is still light enough for dark text, in any theme. */
export function heatColour(value: number, [low, high]: [number, number]): string {
  const share = high > low ? Math.min(1, (value - low) / (high - low)) : 0;
  const channels = PALEST.map((pale, i) => Math.round(pale + share * (DEEPEST[i] - pale)));
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`.toUpperCase();
}
