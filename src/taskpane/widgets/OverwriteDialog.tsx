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
import { type Area, areaName } from "../../hosts/area";
import type { Consent } from "../../wizard/blocks/placement";

interface Props {
  area: Area;
  isOpen: boolean;
  onAnswer(consent: Consent): void;
}

/** Close it before removing it, or it leaves the pane hidden from screen readers. */
export function OverwriteDialog({ area, isOpen, onAnswer }: Props): ReactElement {
  return (
    <Dialog open={isOpen} onOpenChange={() => onAnswer("cancel")}>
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
