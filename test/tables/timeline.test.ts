import { expect, test } from "vitest";
import { complete } from "../../src/core/steps";
import { ranks } from "../../src/tables/labels";
import { timeline } from "../../src/tables/time/timeline";
import { expectClose } from "../support/calls";

/** Labels are given backwards, so that their own order cannot help. */
function read(list, options) {
  const labels = list.split("|").toReversed();
  const { positions, problem, sameAs } = complete(timeline(labels, options));
  return {
    positions: positions?.toReversed(),
    blamed: problem && labels[problem.at],
    problem,
    sameAs: sameAs?.toReversed(),
  };
}

test.each([
  "Q4 2015|Q1 2016|Q2 2016",
  "3Q22|4Q22|1Q23",
  "22Q3|22Q4|23Q1",
  "Q3'22|Q4'22|Q1'23",
  "FY22 Q4|FY23 Q1",
  "4th quarter 2022|1st quarter 2023",
  "H2 2022|H1 2023|2023H2",
  "2015-12-31|2016-01-02|2016-1-10",
  "12/31/2015|1/2/2016|1/13/2016",
  "01/02/2016|01/03/2016|01/04/2016",
  "15/11/15|15/12/15|15/01/16",
  "Dec 2015|Jan 2016|February 2016",
  "Okt 2015|Dez 2015|März 2016",
  "Nov-15|Dec-15|Jan-16",
  "30 Dec 2015|Jan 2nd, 2016|3-Feb-2016",
  "30DEC2015:00:00:00|02JAN2016:00:00:00",
  "Dec 24|Dec 31|Jan 7",
  "Nov|Dec|Jan|Feb",
  "11/22|12/22|01/23|02/23",
  "11-22|12-22|1-23",
  "22/11|22/12|23/01",
  "11/2015|12/2015|01/2016",
  "11.2015|12.2015|01.2016",
  "2015m11|2015m12|2016m1",
  "2022.1|2022.4|2022.7|2022.10",
  "2022.9|2022.10|2022.11|2023.1",
  "2022.8|2022.9|2022.11",
  "2022.11|2022.12|2023.1|2023.2",
  "2022.09|2022.1|2022.11",
  "1.8|1.9|1.10",
  "112022|122022|12023",
  "28112022|19122022|9012023",
  "2014/15|2015/16|2016/17",
  "2022-W51|2022-W52|2023-W01",
  "Week 52 2022|Week 1 2023",
  "Baseline|Week 2|Week 10",
  "Baseline|Week 0|Week 10",
  "Day -7|Baseline|Day 7",
  "P-1|P-2|P-10",
  "Period I|Period IV|Period IX",
  "first|second|third",
  "Visit 1.9|Visit 1.10|Visit 2.1",
  "Year 1 Month 12|Year 2 Month 1|Year 2 Month 10",
  "Cycle 1 Day 1|Cycle 1 Day 8|Cycle 2 Day 1",
  "C1D8|C2D1|C2D15",
  "1-1|1-2|2-1",
  "2016-01-01 09:00|2016-01-01 13:30|2016-01-02 08:00",
])("%s is in order", (list) => expect(ranks(read(list).positions)).toEqual(list.split("|").map((_, i) => i)));

test.each([
  ["baseline_arm_1|month_3_arm_2|12_months_arm_1", [0, 3, 12]],
  ["Baseline (Arm 1: Drug)|Week 4 (Arm 1: Drug)", [0, 4]],
  ["BL|3 mo|1 yr|1.5 years", [0, 3, 12, 18]],
  ["Day 3|Week 1|2 wks", [3, 7, 14]],
  ["6 weeks|3 months", [6, (3 * 365.25) / 84]],
  ["30 min|1 h|1 day", [30, 60, 1440]],
  ["30m|1h|1h 30m", [30, 60, 90]],
  [".5 h|1 h|2,5 h", [0.5, 1, 2.5]],
  ["1/2 h|1 h", [0.5, 1]],
  ["D-14|D1|D7", [-14, 1, 7]],
  ["D\u221214|D0|D+7", [-14, 0, 7]],
  ["day_minus_14|day_1", [-14, 1]],
  ["T-1|T0|T1", [-1, 0, 1]],
  ["Week-1|Week-2|Week-4", [1, 2, 4]],
  ["2 weeks before|1 week after", [-2, 1]],
  ["Baseline|3-month follow-up|1-year follow-up", [0, 3, 12]],
  ["Visit 1 (Week 0)|Visit 2 (Week 6)|Visit 3 (Week 26)", [0, 6, 26]],
  ["bdi.pre|bdi.2m|bdi.8m", [0, 2, 8]],
  ["PHQ9_0|PHQ9_3|PHQ9_12", [0, 3, 12]],
  ["FEV1_baseline|FEV1_m3|FEV1_m12", [0, 3, 12]],
  ["VIS1|VIS2|VIS4", [1, 2, 4]],
  ["0.49|0.50|1.10", [0.49, 0.5, 1.1]],
  ["2015.25|2015.5|2016", [2015.25, 2015.5, 2016]],
  ["20221231|20230101", [44926, 44927]],
  ["2022-12-31T23:00:00-01:00|1 Jan 2023 6:00 pm", [44927, 44927.75]],
])("%s is measured", (list, times) => {
  expect(read(list).problem).toBeUndefined();
  expectClose(read(list).positions, times);
});

test.each([
  "15/01/2023|2023-01-15|15 Jan 2023|2023-01-15 00:00:00",
  "Jan 2023|2023-01|01/2023|Jan-23",
  "2022Q3|Q3 2022|3Q22",
  "Period 1|P1|1|period_01",
  "Month 12|12 months|1 year|M12",
  "follow-up|Follow up|followup",
])("%s is one period", (list) => expect(new Set(read(list).positions).size).toBe(1));

test.each([
  ["01/02/2016|02/01/2016|03/04/2016", /ambiguous/],
  ["22/11/15|22/12/15|23/01/15", /ambiguous/],
  ["01/10|01/11|02/10|02/11", /ambiguous/],
  ["2022.8|2022.9|2022.1", /January or October/],
  ["Q3|Q4|Q1", /no year/],
  ["Jan|Apr|Jul|Oct", /no year/],
  ["T3-22|T1-23|T2-23", /could be a year/],
  ["W50-22|W51-22|W1-23", /could be a year/],
  ["Visit-1|Visit 2|Visit-3", /minus sign/],
  ["Baseline|Week 3|EOT", /no natural order/],
  ["Day 1 pre|Day 1 post|Day 2 pre", /no natural order/],
  ["Spring 2022|Fall 2022|Spring 2023", /no natural order/],
])("%s has periods, but no sure order", (list, cause) => {
  const { positions, problem, sameAs } = read(list);
  expect([positions, new Set(sameAs).size]).toEqual([undefined, list.split("|").length]);
  expect(problem.cause).toMatch(cause);
});

test.each([
  "44941|15/01/2023|15/02/2023",
  "Jan 2023|2023-01-01|2023-02-01",
  "01/02/2023|2023-02-01|03/04/2023",
  "31/01/2023|01/31/2023",
  "30/02/2023|15/03/2023",
  "Week 4|4 weeks|Visit 9",
  "1.1|1.10|1.4",
  "2022.1|2022.2|2022.11",
])("%s could hold one period twice, or two as one", (list) =>
  expect(read(list)).toMatchObject({ positions: undefined, sameAs: undefined }),
);

test("the label at fault is the one blamed", () => {
  expect(
    ["Baseline|Week 3|Week 6|EOT", "0|3|n.d.|6", "2023-01-05|2023-02-30|2023-03-05"].map((list) => read(list).blamed),
  ).toEqual(["EOT", "n.d.", "2023-02-30"]);
});

test("date_order settles dates", () => {
  const days = (dateOrder) => read("01/02/03|02/01/03", { dateOrder }).positions;
  expect(["dmy", "mdy", "ymd"].map(days).map(([a, b]) => b - a)).toEqual([-30, 30, 334]);
  expect(read("13/01/2023|14/01/2023", { dateOrder: "mdy" }).problem.cause).toMatch(/not a date in the order mdy/);
});
