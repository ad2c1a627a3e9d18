import type { Cell } from "../tables/cells";
import { readNumber, splitList } from "../tables/number-text";
import { STUDIES } from "./kinds";
import { givesPower } from "./answer";
import type { Field } from "./fields";
import { toLinkScale } from "./link-scale";
import { type Inputs, type Resolved, problemWith, typedValue } from "./resolve";
import type { Design } from "./study";

export interface AxisChoice {
  /** A field's name, or "" for no second axis. */
  input: string;
  values: string;
}

export interface TableChoice {
  rows: AxisChoice;
  columns: AxisChoice;
  /** A value of STUDYGRID's ratio_to, or "". */
  ratioTo: string;
}

export interface Axis {
  field: Field;
  values: Cell[];
}

/** More than a pane can draw or a reader take in; STUDYGRID itself goes much further. */
const MOST_VALUES = 40;
/** Changing one of these changes what the other inputs mean. */
const NOT_VARIED = [
  "covariance",
  "family",
  "link",
  "round",
  "design",
  "control",
  "times",
  "retention",
  "retention_exposed",
  "size_weights",
  "exposure_weights",
  "sequence",
  "adjusters",
];

export function variableFields({ fields }: Resolved, design: Design): Field[] {
  return fields.filter(
    ({ input }) => input.form !== "data" && !NOT_VARIED.includes(input.name) && !design.ranges[input.name],
  );
}

/** Values around the design's own, which is always among them. */
export function suggestedValues({ input }: Field, design: Design): string {
  if (input.choices) return input.choices.map(({ value }) => String(value)).join("; ");
  const current = readNumber(design.values[input.name] || (input.default ?? ""));
  const whole = input.allowed.includes("whole");
  const scaled = current
    ? [0.5, 0.75, 1.25, 1.5].map((factor) =>
        whole ? Math.round(current * factor) : Number((current * factor).toPrecision(3)),
      )
    : [0.1, 0.25, 0.5, 1];
  const near = (value: number): boolean =>
    current !== undefined && Math.abs(value - current) <= 0.03 * Math.abs(current);
  const values = [
    ...((input.typical as number[] | undefined) ?? scaled).filter((value) => !near(value)),
    ...(current === undefined ? [] : [current]),
  ];
  return [...new Set(values)]
    .filter((value) => !problemWith(input, [[value]]))
    .sort((a, b) => a - b)
    .join("; ");
}

export function suggestedTable(resolved: Resolved, design: Design): TableChoice {
  const fields = variableFields(resolved, design);
  const preferred = STUDIES[design.study].axes.flatMap((name) =>
    fields.filter(({ input, conversion }) => (conversion?.target ?? input.name) === name),
  );
  const [rows, columns] = [...new Set([...preferred, ...fields])].map((field) => ({
    input: field.input.name,
    values: suggestedValues(field, design),
  }));
  return { rows, columns, ratioTo: "" };
}

/** The axis, or what is wrong with its values. */
export function readAxis(field: Field, text: string): Axis | string {
  const values = splitList(text)
    .filter((item) => item.trim() !== "")
    .map((item) => typedValue(field.input, item.trim()));
  if (values.length === 0 || values.length > MOST_VALUES)
    return `Give from 1 to ${MOST_VALUES} values, with semicolons between them.`;
  return values.map((value) => problemWith(field.input, [[value]])).find(Boolean) ?? { field, values };
}

export function axisName({ field }: Axis): string {
  return field.conversion?.target ?? field.input.name;
}

/** What a table of LONGOPT shows: whichever of power and cost is left free. */
export function tabulated({ question, values }: Design): "power" | "cost" | undefined {
  return question !== "LONGOPT" ? undefined : values["@goal"] === "power" ? "cost" : "power";
}

export function tabulatesPower(design: Design, ratioTo: string): boolean {
  return !ratioTo && (givesPower(design.question) || tabulated(design) === "power");
}

export function tableOptions(design: Design, ratioTo: string): Record<string, string> {
  const result = tabulated(design);
  // A ratio of rounded sample sizes would show the rounding, and not the design.
  const rounds = design.question === "LONGN" || design.question === "GEEN";
  return {
    ...(result && { result }),
    ...(ratioTo && { ratio_to: ratioTo }),
    ...(ratioTo && rounds && { round: "none" }),
  };
}

/** The inputs of STUDYGRID for the pane's own copy of the table. */
export function gridInputs(design: Design, inputs: Inputs, axes: Axis[], ratioTo: string): Inputs {
  const named = axes.flatMap((axis, position) => {
    const { conversion } = axis.field;
    const role = position === 0 ? "row" : "column";
    return [
      [`${role}_input`, axisName(axis)],
      [
        `${role}_values`,
        [axis.values.map((value) => (conversion ? toLinkScale(conversion.scale, value as number) : value))],
      ],
    ];
  });
  return {
    ...inputs,
    function: design.question,
    ...(Object.fromEntries(named) as Inputs),
    ...tableOptions(design, ratioTo),
  };
}
