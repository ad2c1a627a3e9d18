// The objects that Office.js names in its requests, as far as the pane uses them. Anything else is an error.
window.fakeObjects = (book, excel) => {
  const refuse = (Code) => {
    throw { Code, Message: `Excel's own words for ${Code}.` };
  };
  const DEFAULTS = {
    Name: "Calibri",
    Size: 11,
    Bold: false,
    Italic: false,
    Underline: "None",
    Color: "#000000",
    FillColor: "#FFFFFF",
    HorizontalAlignment: "General",
    VerticalAlignment: "Bottom",
    WrapText: false,
    NumberFormat: "General",
  };
  const tracked = [];

  function range(area) {
    const { sheet, row, column, rows, columns } = area;
    if (!(row >= 0 && column >= 0 && rows > 0 && columns > 0)) refuse("InvalidArgument");
    const each = (at) => book.grid(rows, columns, (j, k) => at(book.key(row + j, column + k), j, k));
    const change = (edit, matrix) => {
      if (sheet.isProtected) refuse("AccessDenied");
      if (matrix && (matrix.length !== rows || matrix.some(({ length }) => length !== columns)))
        refuse("InvalidArgument");
      each(edit);
    };
    const formatOf = (at, name) => sheet.formats.get(at)?.[name] ?? DEFAULTS[name];
    const setFormat = (at, name, value) => sheet.formats.set(at, { ...sheet.formats.get(at), [name]: value });
    /** An object whose properties are these formats of every cell. */
    const formats = (names, rest = {}, prefix = "") =>
      Object.defineProperties(
        rest,
        Object.fromEntries(
          names.map((name) => [
            name,
            {
              get: () => formatOf(book.key(row, column), prefix + name),
              set: (value) => change((at) => setFormat(at, prefix + name, value)),
            },
          ]),
        ),
      );
    const values = () => book.valuesOf(area).map((cells) => cells.map((value) => value?.error ?? value ?? ""));
    const covers = (other) =>
      other.row >= row && other.row < row + rows && other.column >= column && other.column < column + columns;
    const self = {
      area,
      _ReferenceId: String(tracked.length),
      RowIndex: row,
      ColumnIndex: column,
      RowCount: rows,
      ColumnCount: columns,
      get Worksheet() {
        return worksheet(sheet);
      },
      get Values() {
        return values();
      },
      get ValueTypes() {
        return book
          .valuesOf(area)
          .map((cells) =>
            cells.map((value) =>
              value === null
                ? "Empty"
                : { string: "String", number: "Double", boolean: "Boolean", object: "Error" }[typeof value],
            ),
          );
      },
      get Formulas() {
        return each((at) => sheet.cells.get(at)?.formula ?? sheet.cells.get(at)?.value ?? "");
      },
      set Formulas(matrix) {
        change((_, j, k) => book.enter(sheet, row + j, column + k, matrix[j][k]), matrix);
        excel.edited(sheet);
      },
      get NumberFormat() {
        return each((at) => formatOf(at, "NumberFormat"));
      },
      set NumberFormat(matrix) {
        change((at, j, k) => setFormat(at, "NumberFormat", matrix[j][k]), matrix);
      },
      Format: formats(["HorizontalAlignment", "VerticalAlignment", "WrapText"], {
        Font: formats(["Name", "Size", "Bold", "Italic", "Underline", "Color"]),
        Fill: formats(["Color"], {}, "Fill"),
        get ColumnWidth() {
          return sheet.widths.get(column) ?? 48;
        },
        set ColumnWidth(points) {
          sheet.widths.set(column, points);
        },
      }),
      ConditionalFormats: {
        Add: () =>
          sheet.scales[
            sheet.scales.push({ ...area, sheet: undefined, Id: "scale", ColorScale: { Criteria: null } }) - 1
          ],
      },
      get DataValidation() {
        if (!window.excelOptions.api?.match(/^1\.([89]|\d\d)$/)) refuse("ApiNotFound");
        const rules = {
          Type: each((at) => sheet.validation.has(at))
            .flat()
            .includes(true)
            ? "List"
            : "None",
          Clear: () => change((at) => sheet.validation.delete(at)),
        };
        for (const name of ["Rule", "ErrorAlert", "Prompt", "IgnoreBlanks"])
          Object.defineProperty(rules, name, {
            get: () => sheet.validation.get(book.key(row, column))?.[name] ?? (name === "IgnoreBlanks" || {}),
            set(value) {
              change((at) => sheet.validation.set(at, { ...sheet.validation.get(at), [name]: value }));
            },
          });
        return rules;
      },
      Merge: () => void sheet.merged.push({ row, column, rows, columns }),
      Unmerge: () => change(() => (sheet.merged = sheet.merged.filter((other) => !covers(other)))),
      Clear() {
        change((at) => sheet.formats.delete(at));
        sheet.scales = sheet.scales.filter((other) => !covers(other));
      },
      Select: () => excel.selectArea(area),
      _KeepReference() {},
    };
    tracked.push(self);
    return self;
  }

  function addChart(sheet, type) {
    if (excel.failsCharts) refuse("GeneralException");
    const [name, lines] = [`Chart ${sheet.charts.length + 1}`, []];
    const place = ({ area: { row, column, rows, columns } }) => [row, column, rows, columns];
    const addLine = (Name) => {
      const line = {
        Name,
        SetValues: (cells) => void (line.y = place(cells)),
        SetXAxisValues: (cells) => void (line.x = place(cells)),
        Delete: () => void lines.splice(lines.indexOf(line), 1),
      };
      return lines[lines.push(line) - 1];
    };
    addLine("Series1");
    const axis = () => ({ Title: { Text: "" } });
    const chart = {
      type,
      Id: name,
      Name: name,
      Series: { items: lines, Add: addLine, GetItemAt: (index) => lines[index] },
      Title: { Text: "" },
      Legend: { Visible: true },
      Axes: { CategoryAxis: axis(), ValueAxis: axis() },
      SetPosition() {},
      Delete: () => void sheet.charts.splice(sheet.charts.indexOf(chart), 1),
    };
    return sheet.charts[sheet.charts.push(chart) - 1];
  }

  function worksheet(sheet) {
    if (!sheet) return null;
    const chartNamed = (name) => sheet.charts.find(({ Name }) => Name === name) ?? null;
    return {
      Id: sheet.name,
      Name: sheet.name,
      Protection: { Protected: sheet.isProtected },
      Charts: {
        Add: (type) => addChart(sheet, type),
        GetItemOrNullObject: chartNamed,
        _GetItem: chartNamed,
        item: chartNamed,
      },
      GetRangeByIndexes: (row, column, rows, columns) => range({ sheet, row, column, rows, columns }),
      GetUsedRangeOrNullObject() {
        const places = [...sheet.cells.keys(), ...sheet.results.keys()].map((at) => at.split(" ").map(Number));
        if (places.length === 0) return null;
        const [[row, bottom], [column, right]] = [0, 1].map((i) =>
          [Math.min, Math.max].map((pick) => places.reduce((best, place) => pick(best, place[i]), places[0][i])),
        );
        return range({ sheet, row, column, rows: bottom - row + 1, columns: right - column + 1 });
      },
      Activate() {},
      Delete() {
        book.sheets.delete(sheet.name);
        excel.select("'Sheet1'!A1");
      },
      _RegisterDataChangedEvent: () => void (sheet.isWatched = true),
    };
  }

  return {
    tracked,
    workbook: {
      get Application() {
        return { CalculationMode: excel.isManual ? "Manual" : "Automatic" };
      },
      get Protection() {
        return { Protected: excel.isStructureProtected };
      },
      GetSelectedRange: () => (excel.hasSeveralAreas ? refuse("InvalidSelection") : range(excel.selection)),
      _GetObjectByReferenceId: (id) => tracked[id],
      _RemoveReference() {},
      Worksheets: {
        get items() {
          return [...book.sheets.values()].map(worksheet);
        },
        item: (name) => worksheet(book.sheets.get(name)) ?? refuse("ItemNotFound"),
        GetItemOrNullObject: (name) => worksheet(book.sheets.get(name)),
        Add: (name) => (book.sheets.has(name) ? refuse("ItemAlreadyExists") : worksheet(book.add(name))),
      },
    },
  };
};
