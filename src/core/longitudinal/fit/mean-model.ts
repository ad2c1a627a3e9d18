import { type DataRows, centred, centredColumns } from "../../data-rows";
import { PeopleData } from "../../analyses/mixed/people";
import { mean, repeated, tabulate, vectorOf } from "../../numerics/arrays";
import type { Flat } from "../../numerics/flat-matrix";
import type { Steps } from "../../steps";
import { type DesignColumn, designColumns, designRows, effectContrast } from "../design-columns";
import { type MeanDesign, isByVisit, isWithin } from "../study";
import { type Visits, checkedShared } from "./visits";
import { shown } from "../../words";

/** Entries of X. */
const MOST_KEPT = 1e7;

/** An arm other than control, or an exposure that changes: for each row, as the model sees it. */
export interface Arm {
  label: string;
  exposure: Float64Array;
}

/** A row of the table of estimates: a sum of coefficients, and what to add for the mean that was taken from the outcome. */
export interface Term {
  label: string;
  contrast: number[];
  shift: number;
}

/** A planning model's mean, for data. With no arms it is a line in time, or a mean at each visit. */
export class FittedMean {
  /** The columns before the covariates. */
  readonly count: number;
  private readonly design: MeanDesign;
  private readonly columns: DesignColumn[];
  private readonly plain: number;

  constructor(
    readonly rows: DataRows,
    readonly visits: Visits,
    readonly arms: Arm[],
    design: Omit<MeanDesign, "times">,
    private readonly hasBaseline: boolean = true,
  ) {
    const need = arms.length > 0 ? `model ${design.model}` : "mean visit";
    this.design = {
      ...design,
      baselineExposure: design.baselineExposure || !hasBaseline,
      times: isByVisit(design.model) ? checkedShared(visits, need) : [0],
    };
    this.columns = designColumns(this.design, 0);
    this.plain = this.columns.filter(({ exposed }) => !exposed).length;
    this.count = this.plain + arms.length * (this.columns.length - this.plain);
  }

  get model(): MeanDesign["model"] {
    return this.design.model;
  }

  *data(): Steps<PeopleData> {
    const { arms, design, count } = this;
    const { time, people, shared, scales } = this.visits;
    const outcome = centred(this.rows.outcome);
    const covariates = yield* centredColumns(this.rows.covariates);
    const data = new PeopleData(count + covariates.length, isWithin(design.model));
    // Making every X would put off the forecast of a long fit, and keeping them would double its memory.
    data.keepsDesigns = count * outcome.length < MOST_KEPT;
    const visitAt = new Map(shared?.map((own, visit) => [own, visit]));
    for (const rows of people) {
      const times = rows.map((row) => time[row]);
      const exposures = arms.map(({ exposure }) => rows.map((row) => exposure[row]));
      const visits = (): number[] => times.map((own) => visitAt.get(own) as number);
      const ownDesign = (): Flat => {
        const x = isByVisit(design.model)
          ? designRows(this.columns, visits(), exposures, covariates.length)
          : designRows(
              designColumns({ ...design, times }, mean(times) - scales.centre),
              [...times.keys()],
              exposures,
              covariates.length,
            );
        covariates.forEach((values, c) => rows.forEach((row, j) => (x[j * data.columns + count + c] = values[row])));
        return x;
      };
      data.addPerson(
        times.join(),
        () => ({ times, visits: shared && visits() }),
        covariates.length > 0 ? undefined : exposures.join(),
        ownDesign,
        vectorOf(rows.length, (j) => outcome[rows[j]]),
      );
      if (data.meter.isDue(2000 + rows.length * (500 + (data.keepsDesigns ? 3 * data.columns : 0)))) yield;
    }
    return data;
  }

  /** A term from its weights on one arm's columns, or with no arm on those without exposure. */
  private term(label: string, weights: number[], arm?: number): Term {
    const { plain, columns, count, rows } = this;
    const contrast = repeated(count + rows.covariates.length, 0);
    columns.forEach(({ exposed }, c) => {
      if (exposed === (arm !== undefined)) contrast[c + (arm ?? 0) * (columns.length - plain)] = weights[c];
    });
    const named = arm !== undefined && this.arms.length > 1 ? `${label}: ${this.arms[arm].label}` : label;
    return { label: named, contrast, shift: 0 };
  }

  effects(): Term[] {
    const { design, columns, hasBaseline } = this;
    const weights =
      hasBaseline || design.model !== "average" ? effectContrast(design) : columns.map(() => 1 / design.times.length);
    return this.arms.map((_, arm) => this.term("effect", weights, arm));
  }

  /** The difference at each visit, or the other coefficients. Levels are at time `origin` and covariates of 0. */
  otherTerms(origin: number): Term[] {
    const { columns, design, arms, rows, count, visits } = this;
    const termOf = (column: DesignColumn, arm?: number): Term => {
      const { term, exposed, first } = column;
      const isTrend = (other: DesignColumn): boolean => term === "level" && other.term === "trend";
      const weights = columns.map((other) =>
        other === column ? 1 : isTrend(other) ? origin - visits.scales.centre : 0,
      );
      const name = {
        visit: `${exposed ? "difference" : "mean"} at ${shown(design.times[first], 10)}`,
        level: exposed ? "treatment" : "intercept",
        trend: "time",
      };
      const own = this.term(name[term], weights, arm);
      if (exposed || term === "trend") return own;
      rows.covariates.forEach(({ values }, c) => (own.contrast[count + c] = -mean(values)));
      return { ...own, shift: mean(rows.outcome) };
    };
    const byVisit = isByVisit(design.model);
    const plain = byVisit && arms.length > 0 ? [] : columns.filter(({ exposed }) => !exposed);
    const exposed = columns.filter((column, c) => column.exposed && (byVisit || c < columns.length - 1));
    return [
      ...plain.map((column) => termOf(column)),
      ...arms.flatMap((_, arm) => exposed.map((column) => termOf(column, arm))),
      ...rows.covariates.map(({ name }, c) => ({
        label: name,
        contrast: tabulate(count + rows.covariates.length, (a) => Number(a === count + c)),
        shift: 0,
      })),
    ];
  }
}
