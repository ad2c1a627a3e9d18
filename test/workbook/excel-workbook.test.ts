import { OfficeApp } from "office-addin-manifest";
import { OfficeMockObject } from "office-addin-mock";
import { afterEach, expect, test, vi } from "vitest";
import { CLEANERS } from "../../src/taskpane/design/examples";
import { designBlock } from "../../src/taskpane/sheet/design-block";
import { ExcelWorkbook } from "../../src/workbook/excel-workbook";

const AREA = { sheet: "Plan", row: 2, column: 1, rows: 2, columns: 3 };
const POSITION = { rowIndex: 2, columnIndex: 1, rowCount: 2, columnCount: 3 };

/** Each object is an office-addin-mock, whose properties cannot be read until they are loaded and synced. */
function mockExcel({ supported = true, empty = false, read = { values: [[1]], formulas: [[1]] } } = {}) {
  const mocks = [];
  const mock = (data) => mocks[mocks.push(new OfficeMockObject(data, OfficeApp.Excel)) - 1];
  const seen = {
    ranges: [],
    series: [],
    scale: { colorScale: {} },
    addSheet: vi.fn(),
    addChart: vi.fn(),
    guessed: { delete: vi.fn() },
  };
  const chart = {
    title: {},
    legend: {},
    axes: { categoryAxis: { title: {} }, valueAxis: { title: {} } },
    setPosition: vi.fn(),
    series: {
      load() {},
      items: [seen.guessed],
      add: (name) => seen.series[seen.series.push({ name, setValues: vi.fn(), setXAxisValues: vi.fn() }) - 1],
    },
  };
  function getRangeByIndexes(...at) {
    const range = Object.assign(mock(read), {
      at,
      format: { font: {}, fill: {} },
      conditionalFormats: { add: () => seen.scale },
      merge: vi.fn(),
      unmerge: vi.fn(),
      clear: vi.fn(),
      select: vi.fn(),
    });
    seen.ranges.push(range);
    return range;
  }
  const sheet = (name) =>
    mock({
      isNullObject: name !== "Plan",
      getRangeByIndexes,
      activate() {},
      getUsedRangeOrNullObject: () => mock({ isNullObject: empty, ...POSITION }),
    });
  const context = {
    sync: async () => void (await Promise.all(mocks.map((each) => each.sync()))),
    workbook: {
      getSelectedRange: () => mock({ ...POSITION, worksheet: { name: "Plan" } }),
      worksheets: {
        getItem: (name) => Object.assign(sheet(name), { charts: { add: seen.addChart.mockReturnValue(chart) } }),
        getItemOrNullObject: sheet,
        load() {},
        items: [{ name: "design" }],
        add: seen.addSheet,
      },
    },
  };
  vi.stubGlobal("Excel", { run: (batch) => batch(context) });
  vi.stubGlobal("Office", { context: { requirements: { isSetSupported: () => supported } } });
  return seen;
}

const workbook = new ExcelWorkbook("");
afterEach(() => vi.unstubAllGlobals());

test("reads the selection and the used area", async () => {
  mockExcel();
  expect([await workbook.selection(), await workbook.usedArea("Plan"), await workbook.usedArea("Gone")]).toEqual([
    AREA,
    AREA,
    undefined,
  ]);
  mockExcel({ empty: true });
  expect(await workbook.usedArea("Plan")).toBeUndefined();
});

test("tells formulas from values, and reads a large range in pieces", async () => {
  const seen = mockExcel({ read: { values: [[28, "a"]], formulas: [["=B1", "a"]] } });
  expect([await workbook.values(AREA), await workbook.formulas(AREA)]).toEqual([[[28, "a"]], [["=B1", ""]]]);
  await workbook.values({ ...AREA, rows: 25_000, columns: 5 });
  expect(seen.ranges.slice(2).map(({ at }) => at)).toEqual([
    [2, 1, 10_000, 5],
    [10_002, 1, 10_000, 5],
    [20_002, 1, 5000, 5],
  ]);
});

test("writes formulas in English, and text as text whatever it starts with", async () => {
  const seen = mockExcel();
  await workbook.write({
    area: AREA,
    contents: [
      ["=1+1", "-2", "@x"],
      [{ formula: "=LN(2)" }, 0.5, ""],
    ],
    styles: [],
  });
  expect(seen.ranges[0].formulas).toEqual([
    ["'=1+1", "'-2", "'@x"],
    ["=LN(2)", 0.5, ""],
  ]);
  expect(seen.ranges[0].formulasLocal).toBeUndefined();
});

test("writes the worked example as one rectangle, with its formats", async () => {
  const seen = mockExcel();
  await workbook.write(designBlock(CLEANERS.design, AREA, "").patch);
  const [{ at, formulas }] = seen.ranges;
  expect([at, formulas.map((row) => row.length)]).toEqual([[2, 1, 17, 3], new Array(17).fill(3)]);
  expect(formulas[16][1]).toBe('=STUDYCALC("LONGN", $B$6:$C$16)');
  expect(seen.ranges.filter(({ format }) => format.fill.color === "#FFF8DC")).toHaveLength(11);
});

test("adds a colour scale, and a chart whose series are the ranges given", async () => {
  const seen = mockExcel();
  const chart = {
    place: AREA,
    x: { ...AREA, rows: 1 },
    numeric: true,
    series: [{ name: "r = 4", values: { ...AREA, columns: 1 } }],
    xTitle: "rho",
    yTitle: "n",
  };
  await workbook.write({ area: AREA, contents: [], styles: [], colourScale: AREA, chart });
  expect(seen.scale.colorScale.criteria).toMatchObject({
    minimum: { type: "LowestValue" },
    maximum: { type: "HighestValue" },
  });
  expect(seen.addChart.mock.calls[0][0]).toBe("XYScatterLines");
  expect(
    seen.series.map(({ name, setValues, setXAxisValues }) => [
      name,
      setValues.mock.calls[0][0].at,
      setXAxisValues.mock.calls[0][0].at,
    ]),
  ).toEqual([["r = 4", [2, 1, 2, 1], [2, 1, 1, 3]]]);
  expect(seen.guessed.delete).toHaveBeenCalledOnce();
});

test("gives a new sheet a name that is free and allowed", async () => {
  const seen = mockExcel();
  expect([await workbook.addSheet("Design"), await workbook.addSheet("a/b:c")]).toEqual(["Design 2", "a b c"]);
  expect(seen.addSheet).toHaveBeenCalledWith("Design 2");
});

test("says so where Excel is too old", async () => {
  mockExcel({ supported: false });
  await expect(workbook.selection()).rejects.toThrow(/ExcelApi 1.7/);
});
