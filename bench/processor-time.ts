/** Milliseconds of processor time so far, which other programs disturb less than they do the clock. */
export function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
