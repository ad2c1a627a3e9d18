import {
  Button,
  Dialog,
  DialogActions,
  DialogBody,
  DialogContent,
  DialogSurface,
  DialogTitle,
} from "@fluentui/react-components";
import type { ReactElement } from "react";
import { type Area, areaName } from "../../workbook/area";
import type { Consent } from "../sheet/placement";

export function OverwriteDialog({ area, onAnswer }: { area: Area; onAnswer(consent: Consent): void }): ReactElement {
  return (
    <Dialog open onOpenChange={() => onAnswer("cancel")}>
      <DialogSurface>
        <DialogBody>
          <DialogTitle>These cells are in use</DialogTitle>
          <DialogContent>The design needs {areaName(area)}, and some of those cells are not empty.</DialogContent>
          <DialogActions fluid>
            <Button appearance="primary" onClick={() => onAnswer("new sheet")}>
              Use a new sheet
            </Button>
            <Button onClick={() => onAnswer("overwrite")}>Overwrite them</Button>
            <Button onClick={() => onAnswer("cancel")}>Cancel</Button>
          </DialogActions>
        </DialogBody>
      </DialogSurface>
    </Dialog>
  );
}
