import { type Unzipped, ZipPassThrough, strFromU8 } from "fflate";

/** The signatures of an entry in a ZIP file's directory, and of the record that ends the directory. */
const [ENTRY, END] = [0x02014b50, 0x06054b50];

function checksumOf(bytes: Uint8Array): number {
  const entry = new ZipPassThrough("");
  entry.ondata = (): void => undefined;
  entry.push(bytes, true);
  return entry.crc >>> 0;
}

/** Whether each unpacked part has the checksum that the archive lists for it. fflate does not look. */
export function checksumsAgree(archive: Uint8Array, parts: Unzipped): boolean {
  const view = new DataView(archive.buffer, archive.byteOffset, archive.byteLength);
  let end = archive.length - 22;
  while (view.getUint32(end, true) !== END) end--;
  // A ZIP64 archive keeps the directory's place in a record of its own, 76 bytes earlier.
  const declared = view.getUint32(end + 16, true);
  let at = declared === 0xffffffff ? view.getUint32(end - 76 + 48, true) : declared;
  while (view.getUint32(at, true) === ENTRY) {
    const [name, extra, comment] = [28, 30, 32].map((offset) => view.getUint16(at + offset, true));
    const part = parts[strFromU8(archive.subarray(at + 46, at + 46 + name))] as Uint8Array | undefined;
    if (part && checksumOf(part) !== view.getUint32(at + 16, true)) return false;
    at += 46 + name + extra + comment;
  }
  return true;
}
