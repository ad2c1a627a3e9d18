import { type Theme, webLightTheme } from "@fluentui/react-components";
import { createContext, useContext } from "react";
import type { Workbook } from "../hosts/workbook";

export interface Host {
  workbook: Workbook;
  /** Runs something that the user asked for, and shows what it returns or why it failed. */
  perform(action: () => Promise<string | undefined>): void;
}

export const HostContext = createContext<Host | undefined>(undefined);
export const ThemeContext = createContext<Theme>(webLightTheme);

export function useHost(): Host {
  return useContext(HostContext) as Host;
}
