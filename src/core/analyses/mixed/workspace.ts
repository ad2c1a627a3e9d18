import { zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import type { Flat } from "../../numerics/flat-matrix";
import { InverseRoot } from "../../numerics/inverse-root";

/** Room for the algebra of one piece. Every fit on a thread shares it, so nothing in it outlasts a pause. */
export class Workspace {
  readonly factor: Cholesky;
  readonly spareFactor: Cholesky;
  readonly inverseRoot: InverseRoot;
  private readonly squares: Flat[] = [];
  private readonly stacks: Flat[] = [];

  constructor(readonly rows: number) {
    [this.factor, this.spareFactor, this.inverseRoot] = [new Cholesky(rows), new Cholesky(rows), new InverseRoot(rows)];
  }

  square(slot: number): Flat {
    return (this.squares[slot] ??= zeros(this.rows ** 2));
  }

  /** Room for at least `count` vectors, end to end. */
  stack(slot: number, count: number): Flat {
    if (!(this.stacks[slot]?.length >= count * this.rows)) this.stacks[slot] = zeros(count * this.rows);
    return this.stacks[slot];
  }

  /** The slots that a structure writes its derivatives in. */
  readonly slopeRoom = (parameter: number): Flat => this.square(SLOTS + parameter);
}

export const [COVARIANCE, INVERSE, WEIGHT, FIRST, SECOND, SLOTS] = [0, 1, 2, 3, 4, 5];

/** Of larger workspaces only the last two are kept, since people can have hundreds of different numbers of visits. */
const KEPT_ROWS = 64;
const small: Workspace[] = [];
let large: Workspace[] = [];

export function workspaceFor(rows: number): Workspace {
  if (rows <= KEPT_ROWS) return (small[rows] ??= new Workspace(rows));
  const own = large.find((workspace) => workspace.rows === rows) ?? new Workspace(rows);
  large = [own, ...large.filter((other) => other !== own)].slice(0, 2);
  return own;
}
