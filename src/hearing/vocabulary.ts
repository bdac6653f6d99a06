import { foldCharacters } from "../grammar/fold.ts";

/** The tokens before this one mark the start, the end and the unknown. */
const FIRST_TEXT_TOKEN = 3;

/** The pieces of words lie between the bytes and the single characters, commonest first. */
const PIECES = { first: 259, end: 29_871, commonest: 200 };
const RARITIES = new Float32Array(PIECES.end).map((_, token) =>
  token < PIECES.first ? 0 : Math.log(token / PIECES.commonest),
);

export const RAREST = RARITIES.at(-1) as number;

/** From 0 to 5. By Zipf's law, the logarithm of a piece's rank says how unlikely it is. */
export const rarityOf = (token: number): number => RARITIES[token] ?? 0;

/** Moonshine's tokens, from a file with a line "BASE64 ID" for each. They are decoded as they are first used. */
export class Vocabulary {
  readonly #lines: string[];
  readonly #pieces: (Piece | undefined)[];

  constructor(tokensFile: string) {
    this.#lines = tokensFile.split("\n");
    this.#pieces = new Array(this.#lines.length);
  }

  get size(): number {
    return this.#lines.length;
  }

  piece(token: number): Piece {
    let piece = this.#pieces[token];
    if (!piece) {
      const text = this.spell([token]);
      piece = { text, folded: text && !text.includes("\ufffd") ? foldCharacters(text) : undefined };
      this.#pieces[token] = piece;
    }
    return piece;
  }

  /** A letter may be spread over several tokens, so their bytes are joined first. */
  spell(tokens: readonly number[]): string {
    const bytes = tokens
      .filter((token) => token >= FIRST_TEXT_TOKEN)
      .map((token) => Buffer.from(this.#lines[token]?.split(" ")[0] ?? "", "base64"));
    return Buffer.concat(bytes)
      .toString()
      .replace(/<<ST_\d+>>/g, "")
      .replace(/[▁\p{Cc}]/gu, " ");
  }
}

export interface Piece {
  text: string;
  /** In the grammar's alphabet. A token that is no whole text has none. */
  folded?: string;
}
