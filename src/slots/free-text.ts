import { z } from "zod";
import type { SlotType } from "./slot-type.ts";

/** Words of the speaker's choice, as they were written: the group `text` of the pack's pattern `key`, or a whole answer. */
export const freeText = (key: string): SlotType<string> => ({
  schema: z.string().min(1).max(300),
  say: String,
  find(sentence) {
    const words =
      sentence.language.pattern(key).exec(sentence.text)?.groups?.text ?? (sentence.isAnswer ? sentence.text : "");
    return words ? { values: [sentence.asWritten(words)], understood: words.split(" ") } : {};
  },
});
