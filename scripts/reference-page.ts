import { Marked } from "marked";
import { textPage } from "../src/site/page";
import { referenceMarkdown } from "../src/site/reference";

/** dist/reference.html, with an anchor for each function's helpUrl. */
export function referencePage(): string {
  const marked = new Marked({
    renderer: {
      heading: ({ text, depth }) => `<h${depth} id="${text.toLowerCase().replace(/\W+/g, "-")}">${text}</h${depth}>\n`,
    },
  });
  return textPage("sigmatilde function reference", marked.parse(referenceMarkdown(), { async: false }));
}
