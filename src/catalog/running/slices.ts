export const SLICE_MS = 25;

/** Lets the thread do other things, and throws if the work has been cancelled meanwhile. */
export async function pause(signal: AbortSignal): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve));
  signal.throwIfAborted();
}
