import { badInput } from "../../core/errors";
import { LIMITS } from "../../core/limits";
import { type Cell, type Cells, isBlank, isSingle, quoted, wordKey } from "../../tables/cells";
import type { DataRange, Reading } from "../../tables/columns";
import { type MissingCodes, NO_CODES, isUsualCode } from "../../tables/missing";
import { matrixIn, readNumber, splitList } from "../../tables/number-text";
import { visitKey } from "../../tables/time/timeline";
import type { Arguments } from "../arguments";
import {
  type About,
  type ColumnInput,
  type Input,
  checkedNumber,
  choiceInput,
  columnInput,
  labelInput,
  listInput,
  listItems,
  placeAt,
} from "../input";
import { listed } from "../../core/words";

const ONE_OR_MORE = "one column or several, with or without headers";

export const outcome = columnInput(
  "outcome",
  {
    name: "outcome",
    label: "Outcome",
    help: 'The column of outcomes, one row an observation; or a column for each visit, one row a person. To keep empty cells from arriving as 0, pass IF(range="","",range).',
  },
  "one column, or one for each visit, with or without headers",
);
export const subject = columnInput(
  "identifier",
  {
    name: "subject",
    label: "Subject",
    help: "The column that identifies each person: numbers or text. Give several, such as site and number, if identifiers start again in each site.",
  },
  ONE_OR_MORE,
);
export const cluster = columnInput(
  "identifier",
  {
    name: "cluster",
    label: "Cluster",
    help: "The column that identifies each cluster: numbers or text. Give several, such as district and school, if identifiers start again.",
  },
  ONE_OR_MORE,
);
export const period = columnInput("time", {
  name: "period",
  label: "Period",
  help: "The column of periods: numbers, dates, or labels such as 2016Q1 or Month 10.",
});
export const treatment = columnInput("treatment", {
  name: "treatment",
  label: "Treatment",
  help: "The column of treatment: 0/1, TRUE/FALSE, yes/no, or labels with the option control.",
});
export const covariates = columnInput(
  "covariate",
  {
    name: "covariates",
    label: "Covariates",
    help: "Columns of covariates, named by their headers. A column of labels becomes one indicator for each label but the first.",
    says: "adjustment for covariates",
  },
  `up to ${LIMITS.covariates} columns, with or without headers`,
);
export const trials = columnInput("size", {
  name: "trials",
  label: "Trials",
  help: "The number of yes-or-no outcomes that each row stands for; outcome is then the count of events.",
  says: "counts of events analysed as individual yes-or-no outcomes",
});
export const control = labelInput({
  name: "control",
  label: "Control label",
  help: "Where treatment or exposure has labels, the one that means untreated.",
});

export const factors = columnInput(
  "category",
  {
    name: "factors",
    label: "Categories",
    help: "Covariates that are categories though they hold numbers, such as sites or matched pairs numbered 1, 2, 3. Each becomes one indicator for each value but the first.",
    says: "adjustment for categories",
  },
  ONE_OR_MORE,
);
export const visitCovariates = columnInput(
  "visit-covariate",
  {
    name: "visit_covariates",
    label: "Covariate at each visit",
    help: "Where outcome has a column for each visit: a covariate that has one too, in the same order, such as each period's own baseline.",
    says: "adjustment for a covariate measured at each visit",
  },
  "a column for each visit, with or without headers",
);
export const where = columnInput(
  "filter",
  {
    name: "where",
    label: "Columns that choose the rows",
    help: "To use only some rows, such as one parameter among several: the column or columns that tell them apart. Give their values as equals.",
  },
  ONE_OR_MORE,
);

/** A text is split only when it is known what the data hold, since a label may have commas in it. */
function labelsInput(about: About): Input<Cell[]> {
  return {
    ...about,
    form: "list",
    allowed: "a label or a number, or a list of them",
    parse: (cells) => (isSingle(cells) ? cells[0] : listItems(about.name, cells)),
  };
}

export const equals: Input<Cell[]> = {
  ...labelsInput({
    name: "equals",
    label: "Value in the rows to use",
    help: "With where: the value that a row must have in each of those columns, such as SYSBP, or SYSBP; Y for two columns. NA stands for an empty cell.",
  }),
  describe: (values) => `only the rows marked ${listed(values.map(quoted), "and")}`,
};
export const treated = labelsInput({
  name: "treated",
  label: "Labels that count as treated",
  help: "Where several labels or numbers in treatment mean treated, such as 1; 2 for two phases. They become one arm, and the others are control.",
});
export const transform = choiceInput(
  {
    name: "transform",
    label: "Transform the outcome",
    isOwn: true,
    default: "none",
    help: "log fits the natural log of the outcome, as is usual for concentrations. Effects are then logs of ratios, and variances are on that scale.",
  },
  [
    { value: "none", label: "No", says: "" },
    { value: "log", label: "Its log", says: "the natural log of the outcome" },
  ],
);

export const personTime = columnInput("size", {
  name: "person_time",
  label: "Person-time",
  help: "The time at risk behind each count. Its log is an offset, so the coefficients are log rates and log rate ratios. Needs the log link.",
  says: "the log of person-time as an offset",
});

/** The options that every fit has for how its table is laid out. */
export const LAYOUT: Input[] = [where, equals, factors, visitCovariates, transform];

/** "99,999" is two codes here, though elsewhere it could be one number. */
function codesIn(cells: Cells): Cell[] {
  const [[first]] = cells;
  if (!isSingle(cells) || typeof first !== "string") return cells.flat();
  const parts = first.split(",");
  return parts.every((part) => isUsualCode(Number(part)) || part === "9") ? parts : splitList(first);
}

export const missing: Input<MissingCodes> = {
  name: "missing",
  label: "Codes for missing values",
  help: "Further codes that mean missing, such as -99; 999. Or none, if 999 is a real value and N/A, NULL or - a real label.",
  form: "list",
  allowed: "a list of numbers or words, or none",
  parse(cells) {
    const items = codesIn(cells).filter((item) => !isBlank(item));
    const codes = items.filter((item) => wordKey(item) !== "none");
    return { codes, none: codes.length < items.length };
  },
  describe: ({ codes }) =>
    codes.length > 0
      ? `${listed(
          codes.map((code) => String(code).trim()),
          "and",
        )} read as missing`
      : "",
};

export const decimal = choiceInput(
  {
    name: "decimal",
    label: "Decimal mark",
    help: "For numbers held as text, such as 1.234 or 1,234, where the data do not show which mark is the decimal one.",
  },
  [
    { value: "point", label: "Point: 1,234.5" },
    { value: "comma", label: "Comma: 1.234,5" },
  ],
);

export const dateOrder = choiceInput(
  {
    name: "date_order",
    label: "Order in dates",
    help: "For dates held as text, such as 01/02/2016, where the data do not show whether the day or the month comes first.",
  },
  [
    { value: "dmy", label: "Day, month, year" },
    { value: "mdy", label: "Month, day, year" },
    { value: "ymd", label: "Year, month, day" },
  ],
);

export const visits: Input<Map<string, number>> = {
  name: "visits",
  label: "Time of each label",
  help: "A two-column table of every visit's or period's label and its time, for labels such as EOT. As text: {Baseline,0;Week 6,6;EOT,12}.",
  form: "matrix",
  allowed: "a table of two columns, labels and times",
  parse(given) {
    const rows = matrixIn("visits", given);
    if (rows[0].length !== 2)
      throw badInput(
        "visits",
        `is ${rows.length} × ${rows[0].length}; it must be a table of two columns, labels and times.`,
      );
    const times = new Map<string, number>();
    rows.forEach(([label, cell], row) => {
      const isHeader = row === 0 && rows.length > 1 && !isBlank(cell) && readNumber(cell) === undefined;
      if (isHeader || (isBlank(label) && isBlank(cell)) || (label === 0 && cell === 0 && times.size > 1)) return;
      const [key, time] = [visitKey(String(label)), checkedNumber("visits", cell, {}, placeAt(row, 1))];
      if ((times.get(key) ?? time) !== time)
        throw badInput("visits", `gives ${quoted(label)} a second time in row ${row + 1}.`);
      times.set(key, time);
    });
    return times;
  },
};

export const times = listInput({
  name: "times",
  label: "Times of the columns",
  unit: "units of time",
  help: "Where outcome has a column for each visit, their times, such as 0; 3; 6. Left out, they are read from the headers.",
  says: "visits at times {}",
});

/** The options that settle how a table with times or periods is read. */
export const READING: Input[] = [missing, visits, dateOrder, decimal];

export function readReading(args: Arguments): Reading {
  const mark = args.optional(decimal);
  return {
    missing: args.optional(missing) ?? NO_CODES,
    decimal: mark && (mark === "point" ? "." : ","),
    dateOrder: args.optional(dateOrder),
    visits: args.optional(visits),
    control: args.optional(control),
    treated: args.optional(treated),
    equals: args.optional(equals),
  };
}

export function rangeOf(args: Arguments, input: ColumnInput): DataRange {
  return { input: input.name, role: input.role, cells: args.get(input), source: args.source(input) };
}
