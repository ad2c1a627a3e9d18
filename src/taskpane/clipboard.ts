export async function copied(text: string): Promise<string> {
  try {
    await navigator.clipboard.writeText(text);
    return "Copied.";
  } catch {
    throw new Error("The pane may not use the clipboard here. Select the text and press Ctrl+C.");
  }
}
