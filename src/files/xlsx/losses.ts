// What a workbook holds that the playground does not take.

export interface Contents {
  /** Every file in the package. */
  partNames: string[];
  /** The XML of each sheet. */
  sheetsXml: string[];
}

const PARTS: [RegExp, string][] = [
  [/^xl\/media\//, "pictures"],
  [/^xl\/(threadedC|c)omments/, "comments"],
  [/^xl\/pivotTables\//, "pivot tables"],
  [/^xl\/tables\//, "the definitions of tables"],
  [/^xl\/externalLinks\//, "links to other workbooks"],
  [/^xl\/vbaProject/, "macros"],
];

const ELEMENTS: [string, string][] = [
  ["hyperlink", "hyperlinks"],
  ["autoFilter", "filters"],
  ["sparkline", "sparklines"],
];

export function countElements({ sheetsXml }: Contents, name: string): number {
  const opening = new RegExp(`<(\\w+:)?${name}[\\s/>]`, "g");
  return sheetsXml.reduce((count, xml) => count + (xml.match(opening)?.length ?? 0), 0);
}

export function hasCharts({ partNames }: Contents): boolean {
  return partNames.some((name) => name.startsWith("xl/charts/"));
}

/** What is lost however the workbook is opened. `keptLists` of its rules of data validation are not. */
export function neverKept(contents: Contents, keptLists: number = 0): string[] {
  return [
    ...PARTS.filter(([part]) => contents.partNames.some((name) => part.test(name))).map(([, what]) => what),
    ...(countElements(contents, "dataValidation") > keptLists ? ["data validation"] : []),
    ...ELEMENTS.filter(([element]) => countElements(contents, element) > 0).map(([, what]) => what),
  ];
}

export function notKept(things: string[]): string[] {
  return things.length > 0 ? [`Not kept: ${new Intl.ListFormat("en-GB").format(things)}.`] : [];
}
