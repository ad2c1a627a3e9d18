import { TimeLeft } from "../catalog/running/time-left";
import { roughly } from "../core/durations";

const BAR_WIDTH = 24;
const SECONDS_BETWEEN_DRAWINGS = 0.1;
/** Well under a minute, so that an estimate which falls short still announces a call that needs one. */
const WORTH_ANNOUNCING = 30;

interface Output {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
}

/** A bar on a terminal. Elsewhere, a line when a call proves long, and another if that was far off. */
export class ProgressLine {
  private readonly timeLeft = new TimeLeft();
  private drawn: { seconds: number; length: number } = { seconds: -Infinity, length: 0 };
  /** The last announcement: when it was made, and the time that it gave. */
  private promised?: { seconds: number; left: number };

  constructor(
    private readonly name: string,
    private readonly output: Output,
  ) {}

  show(seconds: number, share: number | undefined): void {
    const left = this.timeLeft.at(seconds, share);
    if (this.output.isTTY) this.draw(seconds, share ?? 0, left);
    else if (left !== undefined) this.announce(seconds, left);
  }

  clear(): void {
    if (this.drawn.length > 0) this.output.write(`\r${" ".repeat(this.drawn.length)}\r`);
  }

  private draw(seconds: number, share: number, left: number | undefined): void {
    if (seconds < this.drawn.seconds + SECONDS_BETWEEN_DRAWINGS) return;
    const bar = "#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
    const ending = left === undefined ? "" : `, ${roughly(left)} left. Ctrl+C cancels.`;
    // A line that wrapped could not be drawn over.
    const text = `${this.name} [${bar}] ${Math.floor(100 * share)}%${ending}`
      .padEnd(this.drawn.length)
      .slice(0, (this.output.columns || 80) - 1);
    this.output.write(`\r${text}`);
    this.drawn = { seconds, length: text.length };
  }

  private announce(seconds: number, left: number): void {
    const { promised } = this;
    const miss = promised && (seconds + left - promised.seconds) / promised.left;
    if (left < WORTH_ANNOUNCING || (miss && miss < 2 && miss > 1 / 2)) return;
    this.promised = { seconds, left };
    this.output.write(`${this.name} has ${roughly(left)} left. Ctrl+C cancels.\n`);
  }
}
