import asking from "../../assets/languages/en/asking.toml";
import common from "../../assets/languages/en/common.toml";
import failures from "../../assets/languages/en/devices-failures.toml";
import intercom from "../../assets/languages/en/intercom.toml";
import messages from "../../assets/languages/en/messages.toml";
import music from "../../assets/languages/en/music.toml";
import namedDays from "../../assets/languages/en/named-days.toml";
import sentences from "../../assets/languages/en/sentences.toml";
import targets from "../../assets/languages/en/targets.toml";
import values from "../../assets/languages/en/values.toml";
import when from "../../assets/languages/en/when.toml";
import { Language } from "./language.ts";

/** The pack without the skills' files, which the catalogue adds. */
export const english = new Language("en", "en-US", [
  asking,
  common,
  failures,
  intercom,
  messages,
  music,
  namedDays,
  sentences,
  targets,
  values,
  when,
]);
