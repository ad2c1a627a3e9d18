/** The package's version, which a test holds it to. */
export const VERSION = "0.3.0";
