import { afterAll } from "bun:test";
import "../../src/base/native/no-telemetry.ts";
import { removeScratchFolders } from "./basics.ts";

// A developer's own key must never send a test's question to a real server.
for (const name of ["OPENAI_API_KEY", "OPENAI_BASE_URL"]) delete process.env[name];

afterAll(removeScratchFolders);
