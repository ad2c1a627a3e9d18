import { remembered } from "../../numerics/arrays";
import type { Flat } from "../../numerics/flat-matrix";
import { Meter } from "../../progress";

/** What a cluster's covariance depends on. A cell stands for `size` people, and its row is scaled by √size. */
export interface Occasions {
  times: number[];
  treatment: number[];
  sizes: number[];
  /** Where people share visits, which of them these times are; left out if they are the first few. */
  visits?: number[];
  /** Where rows are not cells: each row's weight on each cell. */
  loadings?: Flat;
  /** Where each random effect's covariance over the rows is given as it is, for a variance of 1. */
  shapes?: Flat[];
  /** In a cohort: for each row, how many times each of its people was seen; 0 for contrasts within people. */
  strata?: number[];
}

/** A sum of squares in `df` directions that X does not reach, each with the variance of this one-row occasion. */
export interface Scatter {
  occasions: Occasions;
  df: number;
  squares: number;
}

/** Contrasts within cells, which covariates add to a cluster's basis. Random effects cancel in them. */
export interface IndependentRows {
  design: Flat;
  outcome: Float64Array;
}

/** Clusters with the same covariance and the same X. */
export interface Group {
  design: Flat;
  outcomes: Float64Array[];
  independent?: IndependentRows;
}

/** Clusters with the same covariance. */
export interface Block {
  occasions: Occasions;
  groups: Group[];
}

/**
 * Data for a linear mixed model in an orthonormal basis of each cluster. The likelihood and every sandwich are exact
 * from these, and nothing here is as large as a cluster.
 */
export class MixedData {
  readonly columns: number;
  readonly blocks: Block[] = [];
  readonly scatter: Scatter[] = [];
  /** The dimension of the data, which the caller counts: it is more than the rows that stand for them. */
  observations: number = 0;
  clusters: number = 0;
  /** The sum of squares in directions that neither X nor a random effect reaches. */
  pureError: number = 0;
  /** If not, each X is made again whenever it is read, so what makes it must not change. */
  keepsDesigns: boolean = true;
  /** Counts the work of every fit to these data. */
  readonly meter = new Meter();
  private readonly known = new Map<string | number, { block: Block; groups: Map<string | number, Group> }>();

  constructor(columns: number) {
    this.columns = columns;
  }

  /** Equal keys promise equal occasions and an equal design; a cluster with no `designKey` shares its X with none. */
  add(
    occasionsKey: string | number,
    occasions: () => Occasions,
    designKey: string | number | undefined,
    design: () => Flat,
    outcome: Float64Array,
    independent?: IndependentRows,
  ): void {
    const { block, groups } = remembered(this.known, occasionsKey, () => {
      this.blocks.push({ occasions: occasions(), groups: [] });
      return { block: this.blocks[this.blocks.length - 1], groups: new Map<string | number, Group>() };
    });
    const newGroup = (): Group => {
      const group: Group = this.keepsDesigns
        ? { design: design(), outcomes: [], independent }
        : {
            get design(): Flat {
              return design();
            },
            outcomes: [],
            independent,
          };
      block.groups.push(group);
      return group;
    };
    (designKey === undefined ? newGroup() : remembered(groups, designKey, newGroup)).outcomes.push(outcome);
    this.clusters++;
  }
}
