// The parts that make Excel load an add-in when it opens a workbook. They follow the workbook that Microsoft's
// office-addin-dev-settings writes, and so find only an add-in that is listed in the Windows registry.
import { strFromU8, strToU8 } from "fflate";

/** As in the add-in's manifest. */
export interface AddInIdentity {
  id: string;
  version: string;
}

const OFFICE = "http://schemas.microsoft.com/office";
const OPEN_XML = "http://schemas.openxmlformats.org";
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';
const [PANES, EXTENSION] = ["xl/webextensions/taskpanes.xml", "xl/webextensions/webextension1.xml"];
const CONTAINS_FUNCTIONS = "{D87F86FE-615C-45B5-9D79-34F1136793EB}";

/** Nothing if the text is not a manifest. */
export function identityIn(manifest: string): AddInIdentity | undefined {
  const [, id, version] = /<Id>([\da-f-]{36})<\/Id>\s*<Version>([\d.]+)</i.exec(manifest) ?? [];
  return id ? { id, version } : undefined;
}

const relationship = (type: string, part: string): string =>
  `<Relationship Id="rIdAddIn" Type="${OFFICE}/2011/relationships/${type}" Target="/${part}"/>`;
const contentType = (type: string, part: string): string =>
  `<Override PartName="/${part}" ContentType="application/vnd.ms-office.${type}+xml"/>`;

export function addReference(parts: Record<string, Uint8Array>, { id, version }: AddInIdentity): void {
  const add = (name: string, xml: string): void => void (parts[name] = strToU8(DECLARATION + xml));
  const extend = (name: string, closing: string, xml: string): void =>
    void (parts[name] = strToU8(strFromU8(parts[name]).replace(closing, xml + closing)));
  add(
    EXTENSION,
    `<we:webextension xmlns:we="${OFFICE}/webextensions/webextension/2010/11" id="{${id}}">` +
      `<we:reference id="${id}" version="${version}" store="developer" storeType="Registry"/>` +
      "<we:alternateReferences/><we:properties/><we:bindings/><we:snapshot/>" +
      `<we:extLst><a:ext xmlns:a="${OPEN_XML}/drawingml/2006/main" uri="${CONTAINS_FUNCTIONS}">` +
      "<we:containsCustomFunctions/></a:ext></we:extLst></we:webextension>",
  );
  add(
    PANES,
    `<wetp:taskpanes xmlns:wetp="${OFFICE}/webextensions/taskpanes/2010/11">` +
      '<wetp:taskpane dockstate="right" visibility="1" width="350" row="1">' +
      `<wetp:webextensionref xmlns:r="${OPEN_XML}/officeDocument/2006/relationships" r:id="rIdAddIn"/>` +
      "</wetp:taskpane></wetp:taskpanes>",
  );
  add(
    "xl/webextensions/_rels/taskpanes.xml.rels",
    `<Relationships xmlns="${OPEN_XML}/package/2006/relationships">${relationship("webextension", EXTENSION)}</Relationships>`,
  );
  extend("_rels/.rels", "</Relationships>", relationship("webextensiontaskpanes", PANES));
  extend(
    "[Content_Types].xml",
    "</Types>",
    contentType("webextensiontaskpanes", PANES) + contentType("webextension", EXTENSION),
  );
}
