import { intent, type Skill } from "../../actions/skill.ts";
import { zoned } from "../../base/clock.ts";
import en from "./en.toml";

export const clock: Skill = {
  languages: { en },
  intents: {
    get_time: intent({
      risk: "harmless",
      run(_, { clock, settings, language, say }) {
        const time = zoned(clock.now(), settings.time_zone).toPlainTime().toString({ smallestUnit: "minute" });
        return say("clock.it_is", { what: language.time(time, settings.clock) });
      },
    }),
    get_date: intent({
      risk: "harmless",
      run(_, { clock, settings, language, say }) {
        const format = new Intl.DateTimeFormat(language.locale, { dateStyle: "full", timeZone: settings.time_zone });
        return say("clock.it_is", { what: format.format(clock.now()) });
      },
    }),
  },
};
