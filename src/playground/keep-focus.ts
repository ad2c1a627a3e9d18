/**
 * Univer takes the focus as it starts, so the rest of a number being typed in the wizard would replace a cell. This
 * hands the focus back, until the user goes to the sheet.
 */
export function keepFocusFrom(sheet: HTMLElement): void {
  const guarding = new AbortController();
  const options = { capture: true, signal: guarding.signal };
  let isTabbing = false;
  sheet.addEventListener("pointerdown", () => guarding.abort(), options);
  document.addEventListener("keydown", ({ key }) => (isTabbing = key === "Tab"), options);
  document.addEventListener("keyup", () => (isTabbing = false), options);
  document.addEventListener(
    "focusin",
    ({ target, relatedTarget: from }) => {
      if (!sheet.contains(target as Node) || !(from instanceof HTMLElement) || sheet.contains(from)) return;
      if (isTabbing) guarding.abort();
      else from.focus({ preventScroll: true });
    },
    options,
  );
}
