// Excel for Windows talks to Office.js through window.external. This answers there, so Microsoft's client runs unchanged.
// `window.excel` is the user's side of it. What a real host does is our guess.
(() => {
  const { api = "1.7", platform = "Win32", background = 0xffffff, mostBytes = 5e6 } = window.excelOptions ?? {};
  const [SELECTION_EVENT, MESSAGE_EVENT, SET_SELECTED_DATA] = [2, 33, 65];
  const [CALL, CANCEL, SHEET_CHANGED, VISIBILITY] = [1000, 1001, 10, 65539];
  /** Cancelable, and with rich data, as functions.json declares. */
  const FLAGS = 1 + 8;
  const ERRORS = { 1: "#N/A", 7: "#VALUE!" };
  const list = (items) => ({ toArray: () => items, dimensions: () => 1 });
  const [handlers, waiting] = [new Map(), new Map()];
  const send = (category, type, target, message) =>
    handlers.get(MESSAGE_EVENT)?.(MESSAGE_EVENT, list([list([category, type, target, JSON.stringify(message)])]));
  const announce = (type, target, message) => send(65536, type, target, message);
  let [lastCall, calculation, isDue, metadata] = [0, Promise.resolve(), false];
  /** As in Excel, a call whose arguments have not changed is not made again. */
  const results = new Map();

  function invoke(functionName, parameterValues) {
    const id = ++lastCall;
    const result = new Promise((resolve) => waiting.set(id, resolve));
    send(1, CALL, "", { invocationId: id, functionName, parameterValues, flags: FLAGS });
    return { id, result };
  }

  async function callFunction(name, matrices) {
    metadata ??= await (await fetch("functions.json")).json();
    const { parameters, result } = metadata.functions.find(({ id }) => id === name);
    const rich = matrices.map((rows) =>
      rows.map((row) =>
        row.map((cell) =>
          cell.error ? { value: JSON.stringify({ type: "Error", basicType: "Error", basicValue: cell.error }) } : cell,
        ),
      ),
    );
    const count = parameters.length - 1;
    const { failed, value, errorCode } = await invoke(name, [...rich.slice(0, count), rich.slice(count)]).result;
    const isScalar = result.dimensionality === "scalar";
    if (failed || isScalar === Array.isArray(value))
      return Object.assign(
        [[{ error: ERRORS[errorCode] ?? "#VALUE!", message: failed ? value : "wrong dimensionality" }]],
        { isScalar: true },
      );
    return isScalar
      ? Object.assign([[value]], { isScalar })
      : value.map((row) =>
          row.map((cell) =>
            typeof cell === "object" ? { error: cell.code ?? cell.basicValue, message: cell.message } : cell,
          ),
        );
  }

  const book = window.fakeSheets((...call) => {
    const key = JSON.stringify(call);
    return results.get(key) ?? results.set(key, callFunction(...call)).get(key);
  });
  const at = (address) => book.locate(address, excel.selection.sheet.name);
  const excel = (window.excel = {
    selection: { sheet: book.add("Sheet1"), row: 0, column: 0, rows: 1, columns: 1 },
    isManual: false,
    isEditing: false,
    isStructureProtected: false,
    hasSeveralAreas: false,
    failsCharts: false,
    requests: 0,
    pictures: [],
    settings: window.excelOptions?.settings ?? {},
    settingsSaves: 0,
    faults: [],
    sheets: book.sheets,
    invoke,
    callFunction,
    cancel: (id) => send(1, CANCEL, "", { invocationId: id }),
    isReady: () => handlers.has(MESSAGE_EVENT),
    show: (isShown) => announce(VISIBILITY, "", { visibility: isShown ? "Visible" : "Hidden" }),
    selectArea(area) {
      excel.selection = area;
      setTimeout(() => handlers.get(SELECTION_EVENT)?.(SELECTION_EVENT, list([])));
    },
    select: (address) => excel.selectArea(at(address)),
    edited(sheet) {
      if (!excel.isManual && !isDue) {
        isDue = true;
        calculation = calculation.then(() => ((isDue = false), book.calculateAll()));
      }
      if (sheet.isWatched) setTimeout(() => announce(SHEET_CHANGED, sheet.name, { changeType: "RangeEdited" }));
    },
    /** Without moving the selection, as a paste or the Delete key does. */
    paste(address, rows, format) {
      const { sheet, row, column } = at(address);
      rows.forEach((cells, j) => cells.forEach((typed, k) => book.enter(sheet, row + j, column + k, typed)));
      if (format) sheet.formats.set(book.key(row, column), format);
      excel.edited(sheet);
    },
    values: (address) => calculation.then(() => book.valuesOf(at(address))),
    cell(address) {
      const { sheet, row, column } = at(address);
      return {
        ...sheet.cells.get(book.key(row, column)),
        ...sheet.formats.get(book.key(row, column)),
        ...sheet.validation.get(book.key(row, column)),
      };
    },
  });
  const { workbook, tracked } = window.fakeObjects(book, excel);

  function member(owner, name) {
    if (!(name in owner)) throw new Error(`The fake host has no ${name}.`);
    return owner[name];
  }

  /** A request is a list of actions, on objects that are each reached by a path from another. */
  function answer({ Actions, ObjectPaths }) {
    const reached = new Map();
    const argumentsOf = ({ Arguments = [], ReferencedObjectPathIds = [] } = {}) =>
      Arguments.map((value, i) => (ReferencedObjectPathIds[i] ? objectAt(ReferencedObjectPathIds[i]) : value));
    function objectAt(id) {
      const { ObjectPathType: type, Name: name, ParentObjectPathId: parent, ArgumentInfo: given } = ObjectPaths[id];
      const service = {
        NotifyActionHandlerReady() {},
        _SetOsfControlContainerReadyForCustomFunctions() {},
        SetInvocationResults: (all) => all.forEach((result) => waiting.get(result.id)?.(result)),
      };
      const ways = {
        1: () => workbook,
        2: () => service,
        3: () => member(objectAt(parent), name)(...argumentsOf(given)),
        4: () => member(objectAt(parent), name),
        5: () => objectAt(parent).item(...argumentsOf(given)),
        6: () => tracked[name],
        7: () => null,
      };
      if (!reached.has(id)) reached.set(id, ways[type]());
      return reached.get(id);
    }
    const identity = ({ Id, _ReferenceId }) => ({ Id, _ReferenceId });
    const loaded = (object, names) =>
      object.items
        ? { _Items: object.items.map((item) => ({ ...identity(item), Name: item.Name })) }
        : {
            ...identity(object),
            ...Object.fromEntries(
              names
                .filter((name) => name !== "isNullObject")
                .map((name) => name[0].toUpperCase() + name.slice(1))
                .map((name) => [name, member(object, name)]),
            ),
          };
    return Actions.flatMap(({ Id, ActionType, Name, ObjectPathId, ArgumentInfo, QueryInfo }) => {
      // A marker, by which the client learns that a handler is in place.
      if (ActionType === 5) return [{ ActionId: Id, Value: null }];
      const object = objectAt(ObjectPathId);
      const result = (Value) => [{ ActionId: Id, Value }];
      if (ActionType === 1) return result(object && identity(object));
      if (ActionType === 2) return result(object && loaded(object, QueryInfo.Select ?? []));
      if (object === null && /Reference$/.test(Name)) return [];
      if (ActionType === 3) return result(member(object, Name)(...argumentsOf(ArgumentInfo)) ?? null);
      member(object, Name);
      [object[Name]] = argumentsOf(ArgumentInfo);
      return [];
    });
  }

  function reply(request) {
    const refusal = (Code) => JSON.stringify({ Error: { Code, Message: `Excel's own words for ${Code}.` } });
    const body = JSON.parse(request);
    const isOfWorkbook = Object.values(body.ObjectPaths).some(({ ObjectPathType }) => ObjectPathType === 1);
    if (isOfWorkbook) excel.requests++;
    if (isOfWorkbook && excel.isEditing) return refusal("InvalidOperationInCellEditMode");
    if (request.length > mostBytes) return refusal("RequestPayloadSizeLimitExceeded");
    try {
      const response = JSON.stringify({ Results: answer(body) });
      return response.length > mostBytes ? refusal("ResponsePayloadSizeLimitExceeded") : response;
    } catch (error) {
      if (!error.Code) excel.faults.push(error.stack);
      return refusal(error.Code ?? "GeneralException");
    }
  }

  const facts = {
    AppType: 1,
    SolutionRef: "sigmatilde",
    AppVersionMajor: 16,
    AppVersionMinor: 1,
    AppUILocale: "en-US",
    AppDataLocale: "en-US",
    DocUrl: "",
    AppCapabilities: 0,
    ActivationMode: 1,
    ControlIntegrationLevel: 0,
    SolutionToken: "",
    Settings: {
      Read(keys, values) {
        keys.push(...Object.keys(excel.settings));
        values.push(...Object.values(excel.settings));
      },
      Write(keys, values) {
        excel.settings = Object.fromEntries(keys.map((key, i) => [key, values[i]]));
        excel.settingsSaves++;
      },
    },
    InitialDisplayMode: 2,
    SupportedMatrix: JSON.stringify({
      excelapi: api,
      sharedruntime: "1.1",
      customfunctions: "1.6",
      customfunctionsruntime: "1.3",
      imagecoercion: "1.1",
    }),
    OfficeThemeInfo: JSON.stringify({ bodyBackgroundColor: background }),
  };
  const later = (done, ...results) => setTimeout(() => done(list([0, ...results])));
  Object.defineProperty(window, "external", {
    value: {
      GetHostInfo: () => `Excel$${platform}$16.01$en-US$$$disableLogging$3`,
      GetContext: () => Object.fromEntries(Object.entries(facts).map(([name, value]) => [`Get${name}`, () => value])),
      RegisterEvent(id, _, handler, done) {
        handlers.set(id, handler);
        later(done);
      },
      UnregisterEvent(id, _, done) {
        handlers.delete(id);
        later(done);
      },
      Execute(id, args, done) {
        if (id !== SET_SELECTED_DATA) return later(done, list([200, list([]), reply(args[0][4])]));
        excel.pictures.push(args.flat().find((value) => typeof value === "string" && value.length > 100));
        later(done);
      },
    },
  });
})();
