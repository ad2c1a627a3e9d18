import { MANIFEST_FILE, STARTER_FILE, type Step, loadingSteps } from "./loading-steps";
import { escapeMarkup } from "./markup";
import { textPage } from "./page";
import { DEVELOPMENT_URL, type SiteSettings } from "./settings";

/** The playground's own server speaks plain HTTP, which Excel does not accept. */
const NOT_HOSTED = `<aside><p>This copy was built for your own machine, and its manifest works only while that address is served.
In a clone, stop <code>npm start</code> and run <code>npm run start:excel</code>. To host the add-in for others, run
<code>npx sigmatilde export site --url https://…</code> and use this page on that site.</p></aside>`;

/** A command stands inside the step before it. */
function stepList(steps: Step[]): string {
  const items = steps.map((step) =>
    typeof step === "string"
      ? `<li>${escapeMarkup(step).replace(STARTER_FILE, '<a href="$&" download>$&</a>')}`
      : `<pre>${escapeMarkup(step.command)}</pre>`,
  );
  return `<ol>${items.join("\n")}</ol>`;
}

/** The page that offers the site's own manifest, whose id is given. */
export function addToExcelPage({ url, prefix }: SiteSettings, id: string): string {
  const sections = (purpose: "add" | "remove", heading: string): string =>
    Object.entries(loadingSteps(id))
      .map(([platform, steps]) => `<${heading}>${platform}</${heading}>\n${stepList(steps[purpose])}`)
      .join("\n");
  const prefixed = `<p>In Excel each function has a prefix, as in <code>=${prefix}.LONGN(…)</code>.</p>`;
  return textPage(
    "Add sigmatilde to Excel",
    `<h1>Add sigmatilde to Excel</h1>
<p>It needs Microsoft 365 on Windows, a Mac or the web, and may work in Excel 2021 and later. These steps need no
administrator. They follow Microsoft's documentation and tools, but neither they nor the add-in have been tried in real Excel.</p>
<p>First, <a href="manifest.xml" download="${MANIFEST_FILE}"><b>download the manifest</b></a>. This small file tells
Excel to load the add-in from <code>${escapeMarkup(url)}</code>. Your data <a href="privacy.html">stay on your computer</a>.</p>
${url === DEVELOPMENT_URL ? NOT_HOSTED : ""}
${sections("add", "h2")}
<h2>Then</h2>
<p>Choose <b>Home &gt; Plan a study</b>. If that button is missing in another workbook on Windows, look for sigmatilde under
<b>Home &gt; Add-ins</b>, or start from a copy of the starter workbook.</p>
${prefix ? prefixed : ""}
<p>If your organisation does not let you load add-ins, or a whole team needs this one, ask a Microsoft 365 administrator to
upload the manifest as a custom app.</p>
<h2>To remove it</h2>
${sections("remove", "h3")}`,
  );
}
