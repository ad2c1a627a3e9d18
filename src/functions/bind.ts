import { CATALOG } from "../catalog";
import type { CatalogEntry } from "../catalog/function-spec";
import { givesOneValue } from "../catalog/metadata";
import { fromWorksheet } from "../catalog/named-inputs";
import { type CellError, isCellError } from "../catalog/results";
import { explain } from "../catalog/running/failure";
import { type CalculationService, type Reply, type Pending, isPending } from "./service";

/** CustomFunctions.Error is defined only after office.js has loaded its host script, so it is looked up late. */
function excelError({ error, message }: CellError): CustomFunctions.Error {
  const { ErrorCode } = CustomFunctions;
  return new CustomFunctions.Error(error === "#N/A" ? ErrorCode.notAvailable : ErrorCode.invalidValue, message);
}

function toExcel(reply: Reply, isScalar: boolean): unknown {
  if (isCellError(reply)) throw excelError(reply);
  return Array.isArray(reply)
    ? reply.map((row) => row.map((cell) => (isCellError(cell) ? excelError(cell) : cell)))
    : isScalar
      ? reply
      : [[reply]];
}

/** Excel passes the leading arguments, then the options as one array, then the invocation. */
function handlerFor(entry: CatalogEntry, service: CalculationService): (...args: unknown[]) => unknown {
  const [count, isScalar] = [entry.leading.length, givesOneValue(entry)];
  return (...args) => {
    const invocation = args.pop() as CustomFunctions.CancelableInvocation;
    const options = args[count];
    let started: Reply | Pending;
    try {
      started = service.start({
        name: entry.name,
        inputs: fromWorksheet(entry, args, Array.isArray(options) ? options : []),
      });
    } catch (error) {
      started = explain(error);
    }
    if (!isPending(started)) return toExcel(started, isScalar);
    invocation.onCanceled = started.cancel;
    return started.reply.then((reply) => toExcel(reply, isScalar));
  };
}

export function bindFunctions(service: CalculationService): void {
  for (const entry of CATALOG) CustomFunctions.associate(entry.name, handlerFor(entry, service));
}
