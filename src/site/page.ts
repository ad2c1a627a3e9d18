const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 "Segoe UI", system-ui, sans-serif; }
  body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
  li, code { overflow-wrap: break-word; }
  pre { padding: 0.5rem; background: #8882; white-space: pre-wrap; overflow-wrap: anywhere; user-select: all; }
  nav { margin-top: 2rem; }
  h3 { margin-top: 2.5rem; }
  aside { border-left: 4px solid #d98e04; padding: 0.1rem 1rem; background: #d98e0418; }
  table { border-collapse: collapse; font-size: 0.9rem; }
  th, td { border-bottom: 1px solid #8886; padding: 0.35rem 0.6rem; text-align: left; vertical-align: top; }`;

/** A page of the site that is only read. Both arguments are HTML. */
export function textPage(title: string, content: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="assets/icon-32.png">
<style>${STYLE}</style>
<main>${content}</main>
<nav><a href="./">The playground</a> · <a href="add-to-excel.html">Add to Excel</a> · <a href="reference.html">Function reference</a> ·
<a href="support.html">Help</a> · <a href="privacy.html">Privacy</a></nav>
</html>
`;
}
