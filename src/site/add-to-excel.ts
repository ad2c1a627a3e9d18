import { LOADING_STEPS } from "./loading-steps";
import { escapeMarkup } from "./markup";
import { textPage } from "./page";
import { DEVELOPMENT_URL, type SiteSettings } from "./settings";

/** The playground's own server speaks plain HTTP, which Excel does not accept. */
const NOT_HOSTED = `<aside><p>This copy was built for your own machine, and its manifest works only while that address is served.
In a clone, stop <code>npm start</code> and run <code>npm run start:excel</code>. To host the add-in for others, run
<code>npx sigmatilde export site --url https://…</code> and use this page on that site.</p></aside>`;

/** The page that offers the site's own manifest. */
export function addToExcelPage({ url, prefix }: SiteSettings): string {
  const steps = Object.entries(LOADING_STEPS).map(
    ([platform, own]) =>
      `<h2>${platform}</h2>\n<ol>${own.map((step) => `<li>${escapeMarkup(step)}</li>`).join("")}</ol>`,
  );
  const prefixed = `<p>In Excel each function has a prefix, as in <code>=${prefix}.LONGN(…)</code>.</p>`;
  return textPage(
    "Add sigmatilde to Excel",
    `<h1>Add sigmatilde to Excel</h1>
<p>It needs Microsoft 365 on Windows, a Mac or the web, and may work in Excel 2021 and later. These steps follow
Microsoft's documentation; neither they nor the add-in have been tried in real Excel.</p>
<p>First, <a href="manifest.xml" download="sigmatilde-manifest.xml"><b>download the manifest</b></a>. This small file tells
Excel to load the add-in from <code>${escapeMarkup(url)}</code>. Your data stay in the workbook.</p>
${url === DEVELOPMENT_URL ? NOT_HOSTED : ""}
${steps.join("\n")}
<h2>Then</h2>
<p>Choose <b>Home &gt; Plan a study</b>.</p>
${prefix ? prefixed : ""}
<p>If your organisation does not let you load add-ins, or a whole team needs this one, ask a Microsoft 365 administrator to
upload the manifest as a custom app.</p>
<p><a href="./">The playground</a> · <a href="reference.html">Function reference</a></p>`,
  );
}
