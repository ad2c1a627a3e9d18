// The privacy page and the support page, both of which Microsoft's Marketplace asks for.
import { VERSION } from "../catalog/version";
import { escapeMarkup } from "./markup";
import { textPage } from "./page";
import type { SiteSettings } from "./settings";

export function privacyPage({ url }: SiteSettings): string {
  return textPage(
    "sigmatilde and your data",
    `<h1>sigmatilde and your data</h1>
<p>sigmatilde calculates on your own computer. It has no accounts, cookies or analytics, and it sends your cells,
designs and results to nobody.</p>
<h2>What is fetched</h2>
<p>The program's files come from <code>${escapeMarkup(url)}</code>. Like any web host, that one sees your network address and which
files you ask for. Inside Excel, the add-in also loads Microsoft's Office.js, as every add-in must. What that library and
Excel itself send to Microsoft is covered by Microsoft's privacy statement.</p>
<h2>What is kept</h2>
<table>
<tr><th>Where</th><th>What</th><th>To delete it</th></tr>
<tr><td>On your computer, by the add-in</td><td>Your drafts. They hold the values that you typed, the estimates that you carried over from a pilot, and the addresses of cells. They hold no rows of data.</td><td>Choose <b>Discard</b> beside each draft, or clear Office's cache.</td></tr>
<tr><td>In your workbook</td><td>What you insert into its sheets, and one hidden random name by which it finds its drafts.</td><td>Delete the cells. The name says nothing about you or your study.</td></tr>
<tr><td>In your browser, by the playground</td><td>Its drafts and its whole workbook, including any data that you opened there.</td><td>Choose <b>Reset</b>.</td></tr>
</table>
<p>A browser lets other pages on <code>${escapeMarkup(new URL(url).host)}</code> read what is kept for this one, so use a site whose owner you trust.</p>
<h2>What you send</h2>
<p>A link or a report holds a design's inputs and no rows of data. A saved workbook holds all of its sheets, including hidden ones.</p>
<p>Release 0.2.0 saved its drafts inside Excel workbooks, with a hidden copy of any range of up to 2,000 cells that was
picked for a design. Before you send such a workbook, open it with the wizard showing. If the wizard offers
<b>Remove the hidden rows</b>, choose that and save the workbook.</p>`,
  );
}

export function supportPage({ support }: SiteSettings): string {
  const contact = support
    ? `Report it at <a href="${escapeMarkup(support)}">${escapeMarkup(support)}</a>.`
    : "Tell the person who gave you this site's address.";
  return textPage(
    "Help with sigmatilde",
    `<h1>Help with sigmatilde</h1>
<table>
<tr><th>What you see</th><th>What to do</th></tr>
<tr><td><code>#NAME?</code>, or formulas that begin <code>_xldudf_</code></td><td>The add-in is not loaded. <a href="add-to-excel.html">Add it to Excel</a>, open <b>Home &gt; Plan a study</b>, and recalculate as below.</td></tr>
<tr><td>Old results after an update</td><td>Excel does not recalculate the functions when a workbook opens. Press Ctrl+Alt+F9.</td></tr>
<tr><td><code>#VALUE!</code> or <code>#N/A</code></td><td>Select the cell and point to its error flag. The message names the input at fault.</td></tr>
<tr><td><code>#SPILL!</code></td><td>The result is a table. Clear the cells below and to the right of the formula.</td></tr>
<tr><td><code>#BUSY!</code></td><td>A long calculation is running. The wizard shows its progress and can cancel it.</td></tr>
<tr><td>Excel asks whether to keep running the add-in</td><td>A simulation has kept the processor busy for about 15 seconds, and nothing is wrong. Choose to continue. Excel should not ask again while the workbook is open.</td></tr>
</table>
<h2>Anything else</h2>
<p>${contact} Give the formula or a link to the design, your version of Excel, and this version of sigmatilde, which is
${VERSION}. Never include participants' data.</p>`,
  );
}
