import type { Flat } from "../../numerics/flat-matrix";
import type { Bounds } from "../../numerics/minimise";
import type { Occasions } from "./data";
import type { FixedProducts } from "./fixed-products";
import type { Piece } from "./pieces";

export type Criterion = "REML" | "ML";

/** A derivative that is `value` at one place and its mirror image, and zero elsewhere. */
export interface Element {
  row: number;
  column: number;
  value: number;
}

/** The derivative of a covariance by one parameter; nothing where it is zero. */
export type Slope = Flat | Element | undefined;

/** Numbered matrices of a piece's size, to write in. */
export type Room = (slot: number) => Flat;

export interface Submodel {
  /** Left out for the model with no random effects. */
  structure?: Structure;
  /** The same covariance, as a point of the larger model. */
  embed(point: number[]): number[];
  /** The nearest point of the submodel, where that is a better start than its own. */
  project?(point: number[]): number[];
}

/**
 * A covariance model W, relative to a scale σ² that the fitter profiles out. Derivatives are by the coordinates of
 * the search, and every matrix is written in full.
 */
export interface Structure<Parameters = unknown> {
  /** Equal names promise equal structures, for one set of data. */
  name: string;
  bounds: Bounds[];
  /** Sets of starting points. The best of the first set is used, and the others only if that fit ends on a bound. */
  starts: number[][][];
  submodels?: Submodel[];
  /** A start near `point`, where the optimum for one sample can be a saddle for another. */
  offSaddle?(point: number[]): number[];
  parameters(point: number[]): Parameters;
  /** For a limit that neither the bounds nor any one cluster shows. */
  isPossible?(parameters: Parameters): boolean;
  covariance(parameters: Parameters, occasions: Occasions, out: Flat): void;
  /** One for each parameter. */
  slopes(parameters: Parameters, occasions: Occasions, room: Room): Slope[];
  /**
   * Adds tr(∂²W/∂xₖ∂xₗ × weight) to the lower triangle; left out where W is linear. It follows `slopes` at once, with
   * the same room. `traces` holds tr(∂W/∂xₖ × weight).
   */
  addBends?(
    parameters: Parameters,
    occasions: Occasions,
    weight: Flat,
    traces: number[],
    hessian: Flat,
    room: Room,
  ): void;
  /** Smaller pieces with the same likelihood. What no parameter affects is added to `fixed`. */
  split?(piece: Piece, fixed: FixedProducts): Piece[];
  /** W at all of a person's `times`, or for the changes between them, where `covariance` takes only split pieces. */
  unsplit?(parameters: Parameters, times: number[], out: Flat): void;
  /** Where W depends on the lag alone: its first row, for visits this far apart. */
  byLag?(parameters: Parameters, gap: number, out: Float64Array): void;
  /** The pieces of `split` overlap, so they give the likelihood but not Kenward and Roger's adjustment. */
  overlaps?: boolean;
}

/** A parameter that gets here is running away: the residual variance is tending to zero. */
export const RUNAWAY = 24;
export const VARIANCE: Bounds = [0, RUNAWAY];
