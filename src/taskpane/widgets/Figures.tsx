import type { ReactElement } from "react";
import { type ResultCell, isCellError } from "../../catalog/results";
import { formatNumber } from "../../wizard/designs/answer";

interface Props {
  caption: string;
  /** A heading or a label beside it says the same. */
  isCaptionHidden?: boolean;
  header?: ResultCell[];
  rows: ResultCell[][];
}

function cellText(cell: ResultCell): string {
  return isCellError(cell) ? "–" : typeof cell === "number" ? formatNumber(cell) : cell;
}

/** A small table, whose first column labels its rows. */
export function Figures({ caption, isCaptionHidden, header, rows }: Props): ReactElement {
  return (
    <div className="scrolls" role="group" aria-label={caption} tabIndex={(rows[0]?.length ?? 0) > 3 ? 0 : undefined}>
      <table className="figures">
        <caption className={isCaptionHidden ? "unseen" : undefined}>{caption}</caption>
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
  );
}
