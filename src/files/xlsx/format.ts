/** The custom document property that marks a saved workbook, and gives its format (docs/sharing.md). */
export const FORMAT_PROPERTY = "sigmatilde workbook";
export const FORMAT_VERSION = 1;
