import { type IRunOptions, TextRun } from "docx";

/** One line, without what XML forbids, and without the marks that would show a number's digits in reverse. */
export function plainLine(text: string): string {
  return text
    .replace(/[\u202A-\u202E\u2066-\u2069]/g, "")
    .replace(/\p{Cc}/gu, " ")
    .replace(/[\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD");
}

/** Text with its line breaks. The library escapes markup, but would take {words} within a run for its own placeholder. */
export function runsOf(text: string, look: IRunOptions = {}): TextRun[] {
  return text.split(/\r\n?|\n/).flatMap((line, index) =>
    plainLine(line)
      .split(/(?<=\{)/)
      .map((piece, at) => new TextRun({ ...look, text: piece, break: index > 0 && at === 0 ? 1 : undefined })),
  );
}
