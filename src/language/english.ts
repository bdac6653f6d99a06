import deviceFailures from "../../assets/languages/en/devices-failures.toml";
import messages from "../../assets/languages/en/messages.toml";
import { Language } from "./language.ts";

/** The pack without the skills' files, which the catalogue adds. */
export const english = new Language("en", "en-US", [deviceFailures, messages]);
