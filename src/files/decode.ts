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

function decodeAny(bytes: Uint8Array, fileName: string): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  const unicode = new TextDecoder().decode(bytes);
  const [invalid, accented] = [/\ufffd/g, /[\u0080-\ufffc]/g].map((pattern) => unicode.match(pattern)?.length ?? 0);
  if (invalid === 0) return unicode;
  // Windows-1252 is hardly ever valid UTF-8 by chance. A file that partly is would spell one label in two ways.
  if (accented >= invalid) {
    const line = unicode.slice(0, unicode.indexOf("\ufffd")).split("\n").length;
    throw new InputError(
      `${fileName} is UTF-8, but line ${line} has a character that is not. Retype it, and save the file again.`,
    );
  }
  return new TextDecoder("windows-1252")
    .decode(bytes)
    .replace(/[\u0080-\u009f]/g, (code) => WINDOWS_PUNCTUATION[code.charCodeAt(0) - 0x80]);
}

/** A text file in UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  const text = decodeAny(bytes, fileName);
  if (text.includes("\0"))
    throw new InputError(`${fileName} is not a text file that can be read. Save it as CSV (UTF-8).`);
  // Joined files keep a mark at each join, and old tools end a file with Ctrl-Z.
  return text.replaceAll("\ufeff", "").replaceAll("\u001a", "").replace(/\r\n?/g, "\n");
}
