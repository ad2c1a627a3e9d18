import {
  FluentProvider,
  IdPrefixProvider,
  teamsHighContrastTheme,
  webDarkTheme,
  webLightTheme,
} from "@fluentui/react-components";
import { type ReactElement, type ReactNode, useCallback, useSyncExternalStore } from "react";
import { ThemeContext } from "./context";

function useMedia(query: string): boolean {
  const subscribe = useCallback(
    (notify: () => void) => {
      const media = matchMedia(query);
      media.addEventListener("change", notify);
      return (): void => media.removeEventListener("change", notify);
    },
    [query],
  );
  return useSyncExternalStore(subscribe, () => matchMedia(query).matches);
}

interface Props {
  /** Keeps apart the generated ids of several React roots on one page. */
  id: string;
  /** The host's theme, where it has one. */
  dark?: boolean;
  children: ReactNode;
}

export function Themed({ id, dark, children }: Props): ReactElement {
  const [systemDark, forced] = [useMedia("(prefers-color-scheme: dark)"), useMedia("(forced-colors: active)")];
  const isDark = forced ? systemDark : (dark ?? systemDark);
  const theme = !isDark ? webLightTheme : forced ? teamsHighContrastTheme : webDarkTheme;
  return (
    <IdPrefixProvider value={id}>
      <FluentProvider theme={theme} style={{ height: "100%", colorScheme: isDark ? "dark" : "light" }}>
        <ThemeContext value={theme}>{children}</ThemeContext>
      </FluentProvider>
    </IdPrefixProvider>
  );
}
