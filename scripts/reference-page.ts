import { Marked } from "marked";
import { referenceMarkdown } from "../src/site/reference";

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 "Segoe UI", system-ui, sans-serif; }
  body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
  h3 { margin-top: 2.5rem; }
  table { border-collapse: collapse; font-size: 0.9rem; }
  th, td { border-bottom: 1px solid #8886; padding: 0.35rem 0.6rem; text-align: left; vertical-align: top; }`;

/** dist/reference.html, with an anchor for each function's helpUrl. */
export function referencePage(): string {
  const marked = new Marked({
    renderer: {
      heading: ({ text, depth }) => `<h${depth} id="${text.toLowerCase().replace(/\W+/g, "-")}">${text}</h${depth}>\n`,
    },
  });
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>sigmatilde function reference</title>
<link rel="icon" href="assets/icon-32.png">
<style>${STYLE}</style>
<main>${marked.parse(referenceMarkdown(), { async: false })}</main>
</html>
`;
}
