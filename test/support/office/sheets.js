// The cells of a fake Excel, and their calculation. It is unkind where Excel can be: a function gets 0 for an empty cell.
window.fakeSheets = (callFunction) => {
  const FUNCTIONS = { LN: Math.log, EXP: Math.exp };
  const OPERATORS = { "=": (a, b) => (a ?? "") === (b ?? ""), "-": (a, b) => a - b, "/": (a, b) => a / b };
  const TOKEN = /"(?:[^"]|"")*"|(?:'(?:[^']|'')+'!)?\$[A-Z]+\$\d+(?::\$[A-Z]+\$\d+)?|[A-Z][A-Z0-9.]*|[\d.]+|\S/g;
  const isError = (value) => value?.error !== undefined;
  const key = (row, column) => `${row} ${column}`;
  const grid = (rows, columns, at) =>
    Array.from({ length: rows }, (_, j) => Array.from({ length: columns }, (_, k) => at(j, k)));

  const sheets = new Map();
  /** `results` holds what formulas show, with their spills. */
  const add = (name) =>
    sheets
      .set(name, {
        name,
        cells: new Map(),
        results: new Map(),
        formats: new Map(),
        validation: new Map(),
        widths: new Map(),
        merged: [],
        scales: [],
        charts: [],
        isProtected: false,
      })
      .get(name);
  const valueAt = (sheet, row, column) =>
    sheet.results.get(key(row, column)) ?? sheet.cells.get(key(row, column))?.value ?? null;

  function locate(address, home) {
    const [, name, left, top, right = left, bottom = top] =
      /^(?:'(.+)'!)?\$?([A-Z])\$?(\d+)(?::\$?([A-Z])\$?(\d+))?$/.exec(address);
    const [column, last] = [left, right].map((letter) => letter.charCodeAt(0) - 65);
    return {
      sheet: sheets.get(name?.replaceAll("''", "'") ?? home),
      row: top - 1,
      column,
      rows: bottom - top + 1,
      columns: last - column + 1,
    };
  }
  const valuesOf = ({ sheet, row, column, rows, columns }) =>
    grid(rows, columns, (j, k) => valueAt(sheet, row + j, column + k));

  /** As when it is typed. */
  function enter(sheet, row, column, typed) {
    if (typed === "") return sheet.cells.delete(key(row, column));
    const isText = typeof typed === "string";
    const value = !isText
      ? typed
      : typed[0] === "'"
        ? typed.slice(1)
        : Number.isNaN(Number(typed))
          ? typed
          : Number(typed);
    sheet.cells.set(
      key(row, column),
      isText && typed[0] === "=" ? { row, column, formula: typed } : { row, column, value },
    );
  }

  function elementwise(matrices, combine) {
    const [rows, columns] = [(m) => m.length, (m) => m[0].length].map((size) => Math.max(...matrices.map(size)));
    return grid(rows, columns, (j, k) => {
      const value = combine(...matrices.map((m) => m[m.length > 1 ? j : 0][m[0].length > 1 ? k : 0]));
      return typeof value === "number" && !Number.isFinite(value) ? { error: "#NUM!" } : value;
    });
  }

  async function evaluate(formula, sheet) {
    const tokens = formula.slice(1).match(TOKEN);
    async function term() {
      const token = tokens.shift();
      if (token[0] === '"') return [[token.slice(1, -1).replaceAll('""', '"')]];
      if (token.includes("$")) return valuesOf(locate(token, sheet.name));
      if (/^[\d.]/.test(token)) return [[Number(token)]];
      if (token === "TRUE" || token === "FALSE") return [[token === "TRUE"]];
      if (token !== "(") tokens.shift();
      const args = [await expression()];
      while (tokens.shift() === ",") args.push(await expression());
      if (token === "(") return args[0];
      if (token === "IF")
        return elementwise(args, (test, yes, no) => (isError(test) ? test : ((test ? yes : no) ?? 0)));
      if (token in FUNCTIONS) return elementwise(args, (x) => (isError(x) ? x : FUNCTIONS[token](x ?? 0)));
      return callFunction(
        token,
        args.map((matrix) => matrix.map((row) => row.map((value) => value ?? 0))),
      );
    }
    async function expression() {
      let left = await term();
      while (tokens[0] in OPERATORS) {
        const operate = OPERATORS[tokens.shift()];
        left = elementwise([left, await term()], (a, b) => [a, b].find(isError) ?? operate(a, b));
      }
      return left;
    }
    return expression();
  }

  /** From the top down, which is the order in which the wizard's formulas depend on each other. */
  async function calculateAll() {
    for (const sheet of sheets.values()) {
      sheet.results.clear();
      for (const { row, column, formula } of [...sheet.cells.values()]
        .filter((cell) => cell.formula)
        .sort((a, b) => a.row - b.row)) {
        const result = await evaluate(formula, sheet);
        const spilt = result.flatMap((values, j) => values.map((value, k) => [key(row + j, column + k), value ?? 0]));
        const inMerged = sheet.merged.some((area) => area.row === row && area.column === column);
        const isBlocked = spilt.slice(1).some(([at]) => sheet.cells.has(at)) || (inMerged && !result.isScalar);
        for (const [at, value] of isBlocked ? [[key(row, column), { error: "#SPILL!" }]] : spilt)
          sheet.results.set(at, value);
      }
    }
  }

  return { sheets, add, key, grid, locate, valueAt, valuesOf, enter, calculateAll };
};
