/** How one person loads a manifest into each Excel. */
export const LOADING_STEPS: Record<string, string[]> = {
  Windows: [
    "Copy the manifest into a folder, and share that folder (Properties > Sharing).",
    "In File > Options > Trust Center > Trust Center Settings > Trusted Add-in Catalogs, add the folder's network path, tick Show in Menu, and restart Excel.",
    "Choose Home > Add-ins > Advanced > Shared Folder > sigmatilde.",
  ],
  Mac: [
    "Copy the manifest into ~/Library/Containers/com.microsoft.Excel/Data/Documents/wef (create wef if it is missing).",
    "Restart Excel, and choose Home > Add-ins > sigmatilde.",
  ],
  Web: ["Open a workbook, and choose Home > Add-ins > More Settings > Upload My Add-in.", "Choose the manifest."],
};
