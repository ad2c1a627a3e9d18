import {
  Button,
  Dialog,
  DialogActions,
  DialogBody,
  DialogContent,
  DialogSurface,
  DialogTitle,
  DialogTrigger,
} from "@fluentui/react-components";
import type { ReactElement } from "react";
import type { Storage } from "./storage";

export function ResetButton({ storage }: { storage: Storage }): ReactElement {
  return (
    <Dialog>
      <DialogTrigger disableButtonEnhancement>
        <Button size="small">Reset</Button>
      </DialogTrigger>
      <DialogSurface>
        <DialogBody>
          <DialogTitle>Reset the playground?</DialogTitle>
          <DialogContent>
            This deletes every sheet and the wizard's draft from this browser, and opens the worked example.
          </DialogContent>
          <DialogActions>
            <DialogTrigger disableButtonEnhancement>
              <Button>Keep my work</Button>
            </DialogTrigger>
            <Button appearance="primary" onClick={() => void storage.erase().then(() => location.reload())}>
              Delete and reset
            </Button>
          </DialogActions>
        </DialogBody>
      </DialogSurface>
    </Dialog>
  );
}
