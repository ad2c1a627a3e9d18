import { ORDER_ONLY, type Timeline, USE_VISITS } from "./readings";

/** In the order of time. */
const PHASES = [/baseline|before|beginning|begin|start|pre/g, /during|mid/g, /after|post|end/g, /follow ?-?up|fu/g];

/** Each way to read a label as a phase and a name: "pressure pre" has "pre" in it twice. */
function readingsOf(text: string): { phase: number; name: string }[] {
  return PHASES.flatMap((words, phase) =>
    [...text.matchAll(words)].map(({ 0: word, index }) => ({
      phase,
      name: (text.slice(0, index) + text.slice(index + word.length)).replace(/[^\p{L}\d]/gu, ""),
    })),
  );
}

/** Labels in lower case that differ only in a word such as pre or post; nothing if they do not. */
export function phasedTimeline(texts: string[]): Timeline | undefined {
  if (texts.length < 2 || texts.length > PHASES.length) return undefined;
  const readings = texts.map(readingsOf);
  for (const { name } of readings.flat()) {
    // A bare "baseline" goes with "post-treatment".
    const phases = readings.map(
      (own, i) =>
        own.find((reading) => reading.name === name || (texts[i] === "baseline" && !/\d/.test(name)))?.phase ?? -1,
    );
    if (phases.includes(-1) || new Set(phases).size < texts.length || /^\d/.test(name)) continue;
    const positions = phases.map((phase) => phases.filter((other) => other < phase).length);
    // Two visits are one step apart in any unit, but three may be spaced in any way.
    if (texts.length === 2) return { positions };
    return { positions, problem: { at: positions.indexOf(texts.length - 1), cause: ORDER_ONLY, remedy: USE_VISITS } };
  }
  return undefined;
}
