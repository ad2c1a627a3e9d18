export interface Report {
  title: string;
  subtitle: string;
  sections: { heading: string; parts: ReportPart[] }[];
}

/** A picture is in base 64, and its size in points. Fills are "#RRGGBB", by body cell. */
export type ReportPart =
  | { kind: "paragraph"; text: string }
  | { kind: "list"; items: string[] }
  | { kind: "code"; text: string }
  | { kind: "table"; header: string[]; rows: string[][]; fills?: (string | undefined)[][]; numeric?: boolean }
  | { kind: "picture"; png: string; width: number; height: number; description: string };
