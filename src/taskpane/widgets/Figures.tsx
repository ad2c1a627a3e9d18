import type { ReactElement } from "react";
import { NOTE, type ResultCell, isCellError, noteOf } from "../../catalog/results";
import { formatNumber } from "../../designs/answer";
import { Note } from "./Note";

interface Props {
  caption: string;
  header?: ResultCell[];
  rows: ResultCell[][];
}

export function cellText(cell: ResultCell): string {
  return isCellError(cell) ? cell.error : typeof cell === "number" ? formatNumber(cell) : cell;
}

/** A small table, whose first column labels its rows. */
export function Figures({ caption, header, rows: all }: Props): ReactElement {
  const rows = all.filter(([label]) => label !== NOTE);
  const note = noteOf(all.filter(([label]) => label === NOTE).map(([, text]) => cellText(text)));
  return (
    <>
      <div className="scrolls" role="group" aria-label={caption} tabIndex={(header?.length ?? 0) > 4 ? 0 : undefined}>
        <table className="figures">
          <caption>{caption}</caption>
          {header && (
            <thead>
              <tr>
                {header.map((cell, c) =>
                  cell === "" ? (
                    <td key={c} />
                  ) : (
                    <th key={c} scope="col">
                      {cellText(cell)}
                    </th>
                  ),
                )}
              </tr>
            </thead>
          )}
          <tbody>
            {rows.map(([label, ...cells], row) => (
              <tr key={row}>
                <th scope="row">{cellText(label)}</th>
                {cells.map((cell, c) => (
                  <td key={c}>{cellText(cell)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Note intent="warning" text={note} />
    </>
  );
}
