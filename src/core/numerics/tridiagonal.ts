import { zeros } from "./arrays";

/** Diagonalises a symmetric tridiagonal by QL steps with implicit shifts, one for each `step`. */
export class TridiagonalQl {
  readonly values: Float64Array;
  readonly links: Float64Array;
  /** For each rotation of rows i and i + 1 so far: i, its sine and its cosine. */
  readonly rotations: number[] = [];
  logged: number = 0;
  private top: number = 0;
  private count: number = 0;

  constructor(size: number) {
    [this.values, this.links] = [zeros(size), zeros(size)];
  }

  /** Begins on the leading `count` rows of the tridiagonal with this diagonal, and these entries beside it. */
  load(diagonal: Float64Array, beside: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) {
      this.values[i] = diagonal[i];
      this.links[i] = i + 1 < count ? beside[i] : 0;
    }
    this.count = count;
    this.top = this.logged = 0;
  }

  /** Returns false once `values` are the eigenvalues. */
  step(): boolean {
    const { values, links, count } = this;
    for (; this.top < count; this.top++) {
      let end = this.top;
      while (end + 1 < count && Math.abs(links[end]) > 1e-13 * (Math.abs(values[end]) + Math.abs(values[end + 1])))
        end++;
      if (end === this.top) continue;
      this.sweep(this.top, end);
      return true;
    }
    return false;
  }

  /** On rows `top` to `end`, shifted by the nearer eigenvalue of the first two. */
  private sweep(top: number, end: number): void {
    const { values, links, rotations } = this;
    const half = (values[top + 1] - values[top]) / (2 * links[top]);
    const root = Math.sqrt(half * half + 1);
    let pivot = values[end] - values[top] + links[top] / (half + (half < 0 ? -root : root));
    let sine = 1;
    let cosine = 1;
    let moved = 0;
    let { logged } = this;
    for (let i = end - 1; i >= top; i--) {
      const bulge = sine * links[i];
      const link = cosine * links[i];
      const radius = (links[i + 1] = Math.sqrt(bulge * bulge + pivot * pivot));
      sine = radius > 0 ? bulge / radius : 0;
      cosine = radius > 0 ? pivot / radius : 1;
      const below = values[i + 1] - moved;
      const mixed = (values[i] - below) * sine + 2 * cosine * link;
      moved = sine * mixed;
      values[i + 1] = below + moved;
      pivot = cosine * mixed - link;
      rotations[logged++] = i;
      rotations[logged++] = sine;
      rotations[logged++] = cosine;
    }
    values[top] -= moved;
    links[top] = pivot;
    links[end] = 0;
    this.logged = logged;
  }
}
