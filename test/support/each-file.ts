// Test files share every other module, so a hook at the top of one would run for its first importer alone.
import { afterAll } from "vitest";
import { removeScratchFolder } from "./scratch";

afterAll(removeScratchFolder);
