/** Only the executor's record tells what was done, so a model's own report of it is never passed on. */
import { english } from "../language/english.ts";
import { textOf, toWords } from "../language/words.ts";

export interface ClaimDetector {
  /** Whether the sentence says that something was done, or what state a device is in. */
  isClaim(sentence: string): boolean;
  /** Whether a sentence that starts like this should be held back until its end. */
  mayBecomeClaim(start: string): boolean;
}

const normalised = (text: string): string =>
  text
    .toLowerCase()
    .replaceAll("’", "'")
    .replace(/[()[\]]/g, "")
    .trim();

/** Whether the owner wants to know something, rather than have something done. */
export const wantsAnswer = (said: string): boolean =>
  english.holds(normalised(said), "claims.invites_fiction", "raw") ||
  (english.holds(textOf(toWords(said, english)), "asking.question") &&
    !english.holds(textOf(toWords(said, english)), "asking.only_in_form"));

/** A model that `hasRead` what it speaks of may tell its state. */
export function claimDetector(question: string, deviceNames: string[], hasRead = false): ClaimDetector {
  const lastWords = new Set(deviceNames.flatMap((name) => /(\p{L}{2,})\P{L}*$/u.exec(name.toLowerCase())?.[1] ?? []));
  const sourceOf = (key: string): string =>
    english.pattern(key, "raw").source.replaceAll("DEVICE_WORDS", [...lastWords].join("|") || "(?!)");
  const isFiction = english.holds(normalised(question), "claims.invites_fiction", "raw");
  const asks = wantsAnswer(question);
  const kinds = [
    !(hasRead && asks) && "claims.of_a_state",
    !isFiction && "claims.of_a_deed",
    !asks && "claims.of_obeying",
  ].filter((key) => key !== false);
  const claim = new RegExp(kinds.map(sourceOf).join("|") || "(?!)");
  const warning = new RegExp(sourceOf("claims.start"));
  return {
    isClaim: (sentence) => !sentence.trim().endsWith("?") && claim.test(normalised(sentence)),
    mayBecomeClaim: (start) => warning.test(normalised(start)) || claim.test(normalised(start)),
  };
}

/** "Sure!" belongs with the sentence after it. */
export const isOnlyAssent = (sentence: string): boolean =>
  english.holds(normalised(sentence), "claims.only_assent", "raw");
