/** Before this, code is still being compiled and an estimate would be far too long. */
const SETTLING_SECONDS = 1.5;
const SECONDS_BETWEEN_SAMPLES = 0.2;
/** Stages differ in pace, so that of this latest share of the time so far counts too. */
const RECENT = 1 / 3;

/** Estimates the time left from the shares that a calculation reports. */
export class TimeLeft {
  private samples: { seconds: number; share: number }[] = [];

  /** In seconds, as of the clock's `seconds`; nothing until there is enough to go on. */
  at(seconds: number, share: number | undefined): number | undefined {
    if (share === undefined) return undefined;
    // The clock starts with the work. A share that falls belongs to a new stage.
    if (share === 0 || share < (this.samples.at(-1)?.share ?? 0)) this.samples = [];
    const { samples } = this;
    if (seconds >= (samples.at(-1)?.seconds ?? -Infinity) + SECONDS_BETWEEN_SAMPLES) samples.push({ seconds, share });
    const elapsed = seconds - samples[0].seconds;
    if (elapsed < SETTLING_SECONDS) return undefined;
    const since = seconds - Math.max(SETTLING_SECONDS, RECENT * elapsed);
    while (samples.length > 2 && samples[2].seconds <= since) samples.splice(1, 1);
    const paces = samples
      .slice(0, 2)
      .filter((sample) => sample.seconds <= since && sample.share < share)
      .map((sample) => (seconds - sample.seconds) / (share - sample.share));
    return paces.length > 0 ? (1 - share) * Math.max(...paces) : undefined;
  }
}
