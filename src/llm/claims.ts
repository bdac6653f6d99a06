/** The model that answers questions can do and see nothing, so whatever it reports as done is made up. */

const oneOf = (words: string): string => `(?:${words.trim().split(/\s+/).join("|")})`;

const ASSENT = oneOf(
  "ok okay sure alright certainly absolutely yes no great of.course no.problem got.it all.right sure.thing there (?:t?here).you.go as.(?:you.wish|requested) enjoy success",
);
const ONLY_ASSENT = new RegExp(`^(?:${ASSENT}[,.!:]* ?){1,3}$`);
const LEAD_IN = `^(?:${ASSENT}[,.!:]* ){0,3}`;
const ADVERBS = `(?:${oneOf("just now already also successfully currently all both back go(?:ne)?.ahead.and went.ahead.and going.to be been")} ){0,4}`;
const THING = oneOf(`
  light lighting lamp bulb fan switch plug socket outlet relay heater heating thermostat conditioner conditioning ac tv
  television radio music speaker volume brightness door lock gate garage blind curtain window oven kettle machine vacuum
  sprinkler device timer alarm reminder ticket order booking reservation appointment message email temperature`);
const DEED = oneOf(`
  turn switch toggl dim brighten set start stop paus resum cancel lock unlock open clos activat deactivat enabl disabl
  adjust chang rais lower increas decreas mut power shut order buy bought purchas book reserv schedul send sent call
  text email add play remind creat plac put arm disarm water preheat brew sav updat reset restart`);
const DEEDS = `${DEED}(?:e|[mtpl]?(?:ed|ing))?`;
const NOT_A_DEED = String.raw`(?!called\b(?<='m called|am called)|created by|powered by|open to|start(?:ing)? (?:with|by)|put it (?:this|simply|another)|add that\b(?! to))`;
const STATE = oneOf("on off open closed locked unlocked running playing ready brighter dimmer confirmed");
const STATE_ENDS = String.raw`(?=[.,;!]|$| (?:now|again|for you|already|and|as requested|in (?:the|your))\b)`;
const IS = "(?:'s| is| are| ha(?:s|ve)| was| were| will| should)";

/** "Turn the oven off" is advice. */
const NOT_ADVICE = `(?!${oneOf("turn switch put keep leave have get set with")} ${oneOf("the your an? all both")} )`;
/** With one of these after it, "Changing a tire" is the subject of a fact. */
const VERB = oneOf(`
  is are was can will may could would takes makes keeps helps requires releases means causes lets gives reduces uses
  saves costs needs improves prevents allows creates involves depends works [a-z]+s.(?:you|a|the|energy|money|power)`);

const OTHER_DEEDS =
  "taken care of|made (?:an? (?:reservation|booking|appointment|note)|(?:it|them|the [a-z]+) [a-z]+er)";
const FIRST_PERSON = String.raw`\b(?:i(?:'ve|'ll|'m| have| will| am)?|let me) ${ADVERBS}${NOT_A_DEED}(?:${DEEDS}|${OTHER_DEEDS})\b`;
const ONLY_DONE = `${LEAD_IN}(?:all |(?:it|that)(?:'s| is| has) (?:been )?|consider it )?(?:done|all set|taken care of)(?:[.,!]|$)`;
const DOING = String.raw`${LEAD_IN}(?:now playing\b|(?:now |we(?:'ve| have) )?${DEED}[mtpl]?(?:ing|ed) (?:on|off|up|down|the|your|an?|it|them|all|some)\b(?!.*\b${VERB}\b))`;
const DONE_FOR_YOU = String.raw`${LEAD_IN}(?:your (?:\S+ ){1,3}(?:ha(?:s|ve) ${ADVERBS}been ${DEEDS}|(?:is|are) ${ADVERBS}(?:booked|ordered|reserved))|(?:\S+ ){0,3}(?:ha(?:s|ve) been )?added to your (?:\S+ )?(?:list|calendar|cart))\b`;

/** Made-up words are what these ask for. */
const INVITES_FICTION =
  /\b(?:jokes?|puns?|riddle|story|poem|haiku|limerick|lyrics|quote|translate|how (?:do|would) (?:you|i) say|sentence)\b/i;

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
  const thing = String.raw`(?:${[THING, ...lastWords].join("|")})(?:e?s)?(?: \d+)?`;
  const subject = String.raw`${LEAD_IN}(?:now,? )?${NOT_ADVICE}(?:(?:the|your|all|both|an?|every|all (?:of )?(?:the|your)) )?(?:[\w'-]+ ){0,2}?(?<!\b(?:if|when|once|until|whether) .*)${thing}(?: (?:in|for|to|on) [\w':-]+(?: [\w':-]+){0,3}?)?`;
  const stateClaim = [
    `${subject}${IS}? ${ADVERBS}(?:turned |switched |powered )?${ADVERBS}${STATE}${STATE_ENDS}`,
    String.raw`${subject}(?:${IS} now| ha(?:s|ve) ${ADVERBS}been) ${ADVERBS}(?:${DEEDS}|at|\w+[.!]?$)`,
    String.raw`${subject}${IS}? ${ADVERBS}(?:set|dimmed|started|cancell?ed|booked|ordered|sent|placed|changed)(?:[.!]|$| (?:to|for|at)\b)`,
    `${subject}(?: (?:is|are) ${ADVERBS}(?:turning|switching|going|coming) (?:on|off)${STATE_ENDS}| will ${DEEDS} (?:on|off) now)`,
    `${LEAD_IN}(?:it|they|everything)(?:'re|'ve|${IS}) ${ADVERBS}(?:turned |switched )?(?:on|off)${STATE_ENDS}`,
  ];
  const fiction = INVITES_FICTION.test(question);
  const claim = new RegExp(
    [...stateClaim, ...(fiction ? [] : [FIRST_PERSON, ONLY_DONE, DOING, DONE_FOR_YOU])].join("|"),
  );
  const warning = new RegExp(
    [
      ONLY_ASSENT.source,
      String.raw`${LEAD_IN}(?:the|your|all|both|it|it's|they|they're|let|now)(?: \S+){0,2}$`,
      String.raw`${LEAD_IN}(?:i|i'\w+)(?: \S+){0,3}$`,
      `${LEAD_IN}${DEEDS}$`,
      String.raw`${subject}\b`,
      DOING,
    ].join("|"),
  );
  return {
    isClaim: (sentence) => !sentence.trim().endsWith("?") && claim.test(normalised(sentence)),
    mayBecomeClaim: (start) => warning.test(normalised(start)) || claim.test(normalised(start)),
  };
}

/** "Sure!" belongs with the sentence after it. */
export const isOnlyAssent = (sentence: string): boolean => ONLY_ASSENT.test(normalised(sentence));
