/** A sentence, or a line to paste into Command Prompt. */
export type Step = string | { command: string };

export const MANIFEST_FILE = "sigmatilde-manifest.xml";
export const STARTER_FILE = "sigmatilde-start.xlsx";
/** Where Microsoft's office-addin-dev-settings lists an add-in for one user. */
const REGISTRY_KEY = String.raw`HKCU\SOFTWARE\Microsoft\Office\16.0\Wef\Developer`;
const MAC_FOLDER = "~/Library/Containers/com.microsoft.Excel/Data/Documents/wef";

/** How one person adds the add-in to each Excel, and removes it, with no administrator. `id` is the manifest's. */
export function loadingSteps(id: string): Record<string, { add: Step[]; remove: Step[] }> {
  return {
    Windows: {
      add: [
        `Put the manifest in your user folder, under the name ${MANIFEST_FILE}, and leave it there. To find that folder, type %USERPROFILE% in the address bar of File Explorer.`,
        "Close Excel. Open Command Prompt (not PowerShell) from the Start menu, paste this line, and press Enter. It adds one value to your own part of the registry, which tells Excel where the manifest is.",
        { command: `reg add "${REGISTRY_KEY}" /v ${id} /t REG_SZ /d "%USERPROFILE%\\${MANIFEST_FILE}" /f` },
        `Open the starter workbook, ${STARTER_FILE}, and choose Enable Editing if Excel asks. It loads the add-in.`,
      ],
      remove: [
        "Close Excel, and run this line in Command Prompt.",
        { command: `reg delete "${REGISTRY_KEY}" /v ${id} /f` },
        `Delete ${MANIFEST_FILE} from your user folder.`,
      ],
    },
    Mac: {
      add: [
        `Copy the manifest into ${MAC_FOLDER} (create wef if it is missing).`,
        "Restart Excel, and choose Home > Add-ins > sigmatilde.",
      ],
      remove: ["Delete the manifest from that folder, and restart Excel."],
    },
    Web: {
      add: ["Open a workbook, and choose Home > Add-ins > More Settings > Upload My Add-in.", "Choose the manifest."],
      remove: ["Clear the browser's stored data for the site that Excel runs in."],
    },
  };
}
