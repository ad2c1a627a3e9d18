import { useEffect, useEffectEvent } from "react";
import { hasDesign } from "../wizard/designs/link";

/** Hands on the design in the page's address, once `isReady`, and takes it out so that a reload does not undo later edits. */
export function useLink(isReady: boolean, onLink: (address: string) => void): void {
  const follow = useEffectEvent(() => {
    const { hash, pathname, search } = location;
    if (!hasDesign(hash)) return;
    // Office.js takes this method away, but never opens the pane on a link.
    history.replaceState?.(null, "", pathname + search);
    onLink(hash);
  });
  useEffect(() => {
    if (!isReady) return;
    const listener = (): void => follow();
    queueMicrotask(listener);
    window.addEventListener("hashchange", listener);
    return (): void => window.removeEventListener("hashchange", listener);
  }, [isReady]);
}
