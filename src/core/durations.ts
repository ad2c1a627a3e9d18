/** A time in words, as roughly as it is known: "about 40 seconds", "about 3 minutes". */
export function roughly(seconds: number): string {
  const [count, unit] =
    seconds < 57.5
      ? [Math.max(5, 5 * Math.round(seconds / 5)), "second"]
      : seconds < 90 * 60
        ? [Math.round(seconds / 60), "minute"]
        : seconds < 48 * 3600
          ? [Math.round(seconds / 3600), "hour"]
          : [Math.round(seconds / 86_400), "day"];
  return `about ${count} ${unit}${count === 1 ? "" : "s"}`;
}
