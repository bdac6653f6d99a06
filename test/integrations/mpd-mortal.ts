/** Plays, ducks, and waits to be killed. */
import { findPaths } from "../../src/base/paths.ts";
import { createHome } from "../../src/integrations/home.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { runDriver } from "../support/link.ts";

const home = createHome({ settings: settingsSchema.parse(JSON.parse(process.argv[2])), paths: findPaths(process.env) });
const running = runDriver(home.driver);
await home.settled(180_000);
running.show({ state: "RECORDING" });
await home.set("Music", { volume: 90 }, new AbortController().signal);
console.log("ducked");
