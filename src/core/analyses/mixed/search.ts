import { type Minimum, type Objective, minimise } from "../../numerics/minimise";
import type { Steps } from "../../steps";
import { RUNAWAY, type Structure } from "./structure";

/** Two deviances this close are one optimum. */
const SAME = 1e-6;

export interface Found<Deviance> extends Minimum {
  objective: Deviance;
  /** It may have stopped early, if it could not get below this. */
  goal: number;
}

/** By the name of a structure. */
export type Points = ReadonlyMap<string, { point: number[] }>;

/** Points that replace the first set of each structure's own starts. */
export interface Likely {
  points: Points;
  /** They are the optima for a large part of these data, so other starts are needed only if nothing is correlated. */
  areSearched: boolean;
}

/** Minimises the deviance of one sample. Each covariance is searched once, whether for itself or as another's submodel. */
export class CovarianceSearch<Deviance extends Objective> {
  private readonly searches = new Map<string, Found<Deviance>>();

  constructor(
    private readonly devianceOf: (structure: Structure) => Steps<Deviance>,
    private readonly likely?: Likely,
  ) {}

  get found(): Points {
    return this.searches;
  }

  *minimum(structure: Structure, goal: number = Infinity, start?: number[]): Steps<Found<Deviance>> {
    const known = this.searches.get(structure.name);
    if (known && known.goal >= goal) return known;
    const objective = known?.objective ?? (yield* this.devianceOf(structure));
    const { bounds, starts, submodels = [] } = structure;
    const likely = this.likely?.points.get(structure.name)?.point;
    const first = start ?? (likely && (structure.offSaddle?.(likely) ?? likely));
    let best = yield* minimise(objective, first ? [first] : starts[0], bounds, goal);
    // On a bound another parameter can lose its meaning, as decay does with no cluster variance, and hide a better fit.
    const isDoubtful = (x: number, j: number): boolean =>
      bounds[j].includes(x) && (j === 0 || !likely || !this.likely?.areSearched);
    for (let set = 1; set < starts.length; set++)
      if (!best.converged || best.point.some(isDoubtful))
        best = better(best, yield* minimise(objective, starts[set], bounds, toBeat(best, goal)));

    for (const { structure: smaller, embed, project } of submodels) {
      const found =
        smaller &&
        (yield* this.minimum(smaller, toBeat(best, goal), best.converged ? project?.(best.point) : undefined));
      const inside = embed(found?.point ?? []);
      if (improves(found?.value ?? (yield* objective.value(inside)), best))
        best = better(best, yield* minimise(objective, [inside], bounds, toBeat(best, goal)));
    }
    const search = { point: best.point, value: best.value, converged: best.converged, objective, goal };
    this.searches.set(structure.name, search);
    return search;
  }
}

function toBeat(best: Minimum, goal: number): number {
  return best.converged ? Math.min(goal, best.value - SAME) : goal;
}

function improves(value: number, best: Minimum): boolean {
  return value < best.value + (best.converged ? -SAME : SAME);
}

function better(best: Minimum, found: Minimum): Minimum {
  return improves(found.value, best) ? found : best;
}

/** Whether a search converged, and not by running away. */
export function isSettled({ point, converged }: Minimum, { bounds }: Structure): boolean {
  return converged && !point.some((x, j) => Math.abs(x) >= RUNAWAY && bounds[j].includes(x));
}
