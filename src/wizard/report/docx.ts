import type { Report } from "./report";

/** The report as a .docx file. The code that writes it is loaded when first needed. */
export async function wordFile(report: Report): Promise<Uint8Array> {
  const { packedDocument } = await import(/* webpackChunkName: "word" */ "./word-document");
  return packedDocument(report);
}
