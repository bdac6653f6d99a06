/** The model that answers questions can do and see nothing, so whatever it reports as done is made up. */
import { english } from "../language/english.ts";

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

export function claimDetector(question: string, deviceNames: string[]): ClaimDetector {
  const lastWords = new Set(deviceNames.flatMap((name) => /(\p{L}{2,})\P{L}*$/u.exec(name.toLowerCase())?.[1] ?? []));
  const sourceOf = (key: string): string =>
    english.pattern(key, "raw").source.replaceAll("DEVICE_WORDS", [...lastWords].join("|") || "(?!)");
  const isFiction = english.holds(normalised(question), "claims.invites_fiction", "raw");
  const claim = new RegExp(["claims.of_a_state", ...(isFiction ? [] : ["claims.of_a_deed"])].map(sourceOf).join("|"));
  const warning = new RegExp(sourceOf("claims.start"));
  return {
    isClaim: (sentence) => !sentence.trim().endsWith("?") && claim.test(normalised(sentence)),
    mayBecomeClaim: (start) => warning.test(normalised(start)) || claim.test(normalised(start)),
  };
}

/** "Sure!" belongs with the sentence after it. */
export const isOnlyAssent = (sentence: string): boolean =>
  english.holds(normalised(sentence), "claims.only_assent", "raw");
