import { InputError } from "../core/errors";

/** The address that the committed manifest.xml and functions.json carry. */
export const DEVELOPMENT_URL = "https://localhost:3000";

export interface SiteSettings {
  /** Where the site is served, without a slash at the end. */
  url: string;
  /** The namespace of the functions, or "" for none. */
  prefix: string;
  /** Raised when the address or the prefix changes within one release. */
  revision: number;
  /** Where users report a problem, or "" if the host has named no such place. */
  support: string;
}

export function siteSettings(
  url: string = DEVELOPMENT_URL,
  prefix: string = "",
  revision: string = "0",
  support: string = "",
): SiteSettings {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.protocol !== "https:" || parsed.search || parsed.hash || parsed.username) {
    throw new InputError(
      `The site's address is "${url}"; Excel needs one such as https://example.org/sigmatilde, with no query or password.`,
    );
  }
  if (!/^([A-Za-z][A-Za-z0-9]{0,31})?$/.test(prefix))
    throw new InputError(`The prefix is "${prefix}"; it must be a letter followed by up to 31 letters or digits.`);
  if (!/^\d{1,5}$/.test(revision))
    throw new InputError(`The revision is "${revision}"; it must be a whole number from 0 to 99999.`);
  if (support && !(/^(https:\/\/|mailto:)\S+$/.test(support) && URL.canParse(support)))
    throw new InputError(`The address for support is "${support}"; it must begin with https:// or mailto:.`);
  return {
    url: (parsed.origin + parsed.pathname).replace(/\/+$/, ""),
    prefix: prefix.toUpperCase(),
    revision: Number(revision),
    support,
  };
}
