import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { type AddInIdentity, addReference } from "./add-in-reference";
import { isError } from "../../hosts/plain-sheet";

/** That of Excel 2019 and later. Excel recalculates, on opening, a file that an older engine calculated. */
const CALCULATION_ENGINE = 191029;

const MENDS: [part: RegExp, mend: (xml: string) => string][] = [
  // hucre asks for a recalculation on opening, which without the add-in would turn every answer into #NAME?.
  [/^xl\/workbook\.xml$/, (xml) => xml.replace(/<calcPr [^>]*>/, `<calcPr calcId="${CALCULATION_ENGINE}"/>`)],
  // It writes a font's colour before its size, and its underline before its strike, which the format does not allow.
  [
    /^xl\/styles\.xml$/,
    (xml) => xml.replace(/(<color [^>]*\/>)(<sz [^>]*\/>)/g, "$2$1").replace(/(<u[^>]*\/>)(<strike\/>)/g, "$2$1"),
  ],
  // It stores a formula's error as text.
  [
    /^xl\/worksheets\/[^/]+\.xml$/,
    (xml) =>
      xml.replace(/ t="str"(><f[^<]*<\/f><v>(#[^<]*)<)/g, (all, rest: string, value: string) =>
        isError(value) ? ` t="e"${rest}` : all,
      ),
  ],
];

/** Sets what hucre has no option for. */
export function mendPackage(bytes: Uint8Array, addIn?: AddInIdentity): Uint8Array {
  const parts = unzipSync(bytes);
  for (const name of Object.keys(parts))
    for (const [part, mend] of MENDS) if (part.test(name)) parts[name] = strToU8(mend(strFromU8(parts[name])));
  if (addIn) addReference(parts, addIn);
  return zipSync(parts);
}
