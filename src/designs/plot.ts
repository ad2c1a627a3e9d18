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
