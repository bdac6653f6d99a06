import { zoned } from "../base/clock.ts";
import type { Skill } from "./skill.ts";
import { timeInWords } from "./wording.ts";

export const clockSkill: Skill = {
  intents: {
    get_time(_, { clock, settings }) {
      const time = zoned(clock.now(), settings.time_zone).toPlainTime().toString({ smallestUnit: "minute" });
      return `It's ${timeInWords(time, settings.clock)}.`;
    },
    get_date(_, { clock, settings }) {
      const format = new Intl.DateTimeFormat("en-US", { dateStyle: "full", timeZone: settings.time_zone });
      return `It's ${format.format(clock.now())}.`;
    },
  },
};
