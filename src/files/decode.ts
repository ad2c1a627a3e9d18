import { InputError } from "../core/errors";

/** Windows-1252 from 0x80 to 0x9F. Some versions of Node decode that range as Latin-1's control codes. */
const WINDOWS_PUNCTUATION = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, digits and delimiters still leave a zero in every other byte.
  const sample = bytes.subarray(0, 2000);
  const [even, odd] = [0, 1].map((parity) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length);
  return Math.max(even, odd) < sample.length / 4 ? undefined : odd > even ? "utf-16le" : "utf-16be";
}

export function joinedBytes(chunks: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((total, { length }) => total + length, 0));
  chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0);
  return bytes;
}

function lineBreaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Decodes a text file in UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark, a chunk at a time. */
export class FileDecoder {
  /** How many lines have ended so far. */
  lines: number = 0;
  private utf16?: InstanceType<typeof TextDecoder> | null;
  /** The end of the last chunk, which may be part of a character or of a line's end. */
  private heldBytes: Uint8Array = new Uint8Array(0);
  private heldText: string = "";
  private hasUnicode: boolean = false;
  private firstOtherLine?: number;

  constructor(private readonly fileName: string) {}

  /** The text, with \n between lines. The first chunk must not be tiny, as it shows the encoding. */
  decode(chunk: Uint8Array, isLast: boolean): string {
    if (this.utf16 === undefined) {
      const order = utf16Order(chunk);
      this.utf16 = order ? new TextDecoder(order) : null;
    }
    const raw = this.heldText + (this.utf16?.decode(chunk, { stream: !isLast }) ?? this.decodeBytes(chunk, isLast));
    if (raw.includes("\0"))
      throw new InputError(`${this.fileName} is not a text file that can be read. Save it as CSV (UTF-8).`);
    this.heldText = !isLast && raw.endsWith("\r") ? "\r" : "";
    // Joined files keep a mark at each join, and old tools end a file with Ctrl-Z.
    const text = raw
      .slice(0, raw.length - this.heldText.length)
      .replaceAll("\ufeff", "")
      .replaceAll("\u001a", "")
      .replace(/\r\n?/g, "\n");
    this.lines += lineBreaksIn(text);
    return text;
  }

  private decodeBytes(chunk: Uint8Array, isLast: boolean): string {
    const all = this.heldBytes.length > 0 ? joinedBytes([this.heldBytes, chunk]) : chunk;
    const end = isLast ? all.length : all.findLastIndex((byte) => byte < 0x80) + 1;
    const bytes = all.subarray(0, end);
    this.heldBytes = all.slice(end);
    const unicode = new TextDecoder().decode(bytes);
    const [invalid, accented] = [/\ufffd/g, /[\u0080-\ufffc]/g].map((pattern) => unicode.match(pattern)?.length ?? 0);
    if (invalid > 0) this.firstOtherLine ??= this.lines + lineBreaksIn(unicode.slice(0, unicode.indexOf("\ufffd"))) + 1;
    // Windows-1252 is hardly ever valid UTF-8 by chance. A file that partly is would spell one label in two ways.
    this.hasUnicode ||= accented >= Math.max(1, invalid);
    if (this.hasUnicode && this.firstOtherLine) {
      throw new InputError(
        `${this.fileName} is UTF-8, but line ${this.firstOtherLine} has a character that is not. Retype it, and save the file again.`,
      );
    }
    if (invalid === 0) return unicode;
    return new TextDecoder("windows-1252")
      .decode(bytes)
      .replace(/[\u0080-\u009f]/g, (code) => WINDOWS_PUNCTUATION[code.charCodeAt(0) - 0x80]);
  }
}

export function decodeText(bytes: Uint8Array, fileName: string): string {
  return new FileDecoder(fileName).decode(bytes, true);
}
