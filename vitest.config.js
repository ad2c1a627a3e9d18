import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** Vitest takes a short file for a quick one. Started last, these would leave the other cores idle. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => /\/test\/(browser\/|.*(simulat|runner))/.test(moduleId);
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Browser tests often wait, so three workers keep two cores busy. A fourth only slows them.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    // Files share the loaded and optimised source, so a test must restore any global that it changes.
    isolate: false,
    globalSetup: ["test/support/unpack-browser.ts"],
    setupFiles: ["test/support/each-file.ts"],
    sequence: { sequencer: SlowFirst },
    // Generous, so that a slow machine fails nothing: speed belongs to the benchmarks.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
