import { Document, Footer, ImageRun, Packer, PageNumber, Paragraph, type Table, TextRun } from "docx";
import type { Report, ReportPart } from "./report";
import { PAGE, STYLES, TEXT_WIDTH, twips } from "./word-styles";
import { wordTables } from "./word-table";
import { plainLine, runsOf } from "./word-text";

const PIXELS_PER_POINT = 96 / 72;
/** In points. It leaves room on the page for a heading. */
const TALLEST_PICTURE = 560;
const PNG_START = "iVBORw0KGgo";
const BULLETS = "bullets";

function picture({ png, width, height, description }: Extract<ReportPart, { kind: "picture" }>): Paragraph {
  const name = plainLine(description);
  if (!png.startsWith(PNG_START) || !(width > 0 && height > 0))
    throw new Error(`The report's picture "${name}" is empty, or is not a PNG in base 64.`);
  const scale = PIXELS_PER_POINT * Math.min(1, TEXT_WIDTH / width, TALLEST_PICTURE / height);
  const image = new ImageRun({
    type: "png",
    data: Uint8Array.from(atob(png), (character) => character.charCodeAt(0)),
    transformation: { width: width * scale, height: height * scale },
    altText: { name: "Figure", description: name },
  });
  return new Paragraph({ style: "Figure", children: [image] });
}

function blocksOf(part: ReportPart, next: ReportPart | undefined): (Paragraph | Table)[] {
  switch (part.kind) {
    case "paragraph":
      // A paragraph stays with the table, picture or formula that it introduces.
      return [new Paragraph({ children: runsOf(part.text), keepNext: next && next.kind !== "paragraph" })];
    case "list":
      return part.items.map(
        (item) => new Paragraph({ children: runsOf(item), numbering: { reference: BULLETS, level: 0 } }),
      );
    case "code":
      return [new Paragraph({ style: "Code", children: runsOf(part.text) })];
    case "table":
      return wordTables(part);
    case "picture":
      return [picture(part)];
  }
}

export async function packedDocument({ title, subtitle, sections }: Report): Promise<Uint8Array> {
  const margin = twips(PAGE.margin);
  const pageNumber = new TextRun({ children: ["Page ", PageNumber.CURRENT, " of ", PageNumber.TOTAL_PAGES] });
  const indent = { left: twips(18), hanging: twips(14) };
  const document = new Document({
    title: plainLine(title),
    creator: "sigmatilde",
    lastModifiedBy: "sigmatilde",
    styles: STYLES,
    numbering: {
      config: [
        { reference: BULLETS, levels: [{ level: 0, format: "bullet", text: "•", style: { paragraph: { indent } } }] },
      ],
    },
    sections: [
      {
        properties: {
          page: {
            size: { width: twips(PAGE.width), height: twips(PAGE.height) },
            margin: { top: margin, right: margin, bottom: margin, left: margin },
          },
        },
        footers: { default: new Footer({ children: [new Paragraph({ style: "Footer", children: [pageNumber] })] }) },
        children: [
          new Paragraph({ heading: "Title", children: runsOf(title) }),
          new Paragraph({ style: "Subtitle", children: runsOf(subtitle) }),
          ...sections.flatMap(({ heading, parts }) => [
            ...(heading ? [new Paragraph({ heading: "Heading1", children: runsOf(heading) })] : []),
            ...parts.flatMap((part, index) => blocksOf(part, parts[index + 1])),
          ]),
        ],
      },
    ],
  });
  return new Uint8Array(await Packer.toArrayBuffer(document));
}
