import { readFileSync } from "node:fs";
// As bytes it takes 5 MB; evaluated as a module it would take ten times that.
import cmudictPath from "cmu-pronouncing-dictionary" with { type: "file" };

/** CMUdict's ARPAbet: consonants, and vowels followed by their stress (0 none, 1 main, 2 secondary). */
export type Phones = string[];

/** Words that CMUdict lacks, or whose first entry is the less likely one in a reply. */
const OWN_WORDS = new Map(
  Object.entries({
    close: "K L OW1 Z",
    dr: "D AA1 K T ER0",
    esphome: "IY2 EH2 S P IY2 HH OW1 M",
    lead: "L IY1 D",
    live: "L IH1 V",
    offline: "AO2 F L AY1 N",
    oled: "OW1 L EH2 D",
    ollama: "OW0 L AA1 M AH0",
    openai: "OW2 P AH0 N EY2 AY1",
    pika: "P IY1 K AH0",
    qwen: "K W EH1 N",
    read: "R IY1 D",
    tasmota: "T AE0 Z M OW1 T AH0",
    toml: "T AA1 M AH0 L",
    unmute: "AH2 N M Y UW1 T",
    use: "Y UW1 Z",
    wi: "W AY1",
    wind: "W IH1 N D",
    zigbee: "Z IH1 G B IY2",
  }),
);

let cmudict: Buffer | undefined;
let starts: Map<string, [from: number, to: number]> | undefined;

/** The file is only roughly sorted, so note the span in which each first three letters occur. */
function indexByStart(file: Buffer): Map<string, [number, number]> {
  const spans = new Map<string, [number, number]>();
  for (let at = file.indexOf(10); at >= 0; ) {
    const next = file.indexOf(10, at + 1);
    const start = file.toString("latin1", at + 4, at + 7);
    spans.set(start, [spans.get(start)?.[0] ?? at, next]);
    at = next;
  }
  return spans;
}

/** `word` is in lower case. */
export function lookUp(word: string): Phones | undefined {
  const own = OWN_WORDS.get(word);
  if (own) return own.split(" ");
  cmudict ??= readFileSync(String(cmudictPath));
  starts ??= indexByStart(cmudict);
  const span = starts.get(`${word}":`.slice(0, 3));
  if (!span) return undefined;
  const lines = cmudict.subarray(...span);
  const key = `\n  "${word}": "`;
  const at = lines.indexOf(key);
  if (at < 0) return undefined;
  const entry = lines.toString("latin1", at + key.length, lines.indexOf('"', at + key.length));
  return entry.replace(/ #.*/, "").split(" ");
}
