/** A browser may still be reading the address just after the click. */
const RELEASE_MS = 60_000;

export function download(name: string, contents: Blob | string): void {
  const href = typeof contents === "string" ? contents : URL.createObjectURL(contents);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  if (contents !== href) setTimeout(() => URL.revokeObjectURL(href), RELEASE_MS);
}
