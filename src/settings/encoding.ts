import { PikaError } from "../base/errors.ts";

const startsWith = (bytes: Uint8Array, ...mark: number[]): boolean => mark.every((byte, at) => bytes[at] === byte);

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => {
    const point = view.getUint32(index * 4, littleEndian);
    return point > 0x10ffff ? "\uFFFD" : String.fromCodePoint(point);
  }).join("");
}

function decodeUtf8(bytes: Uint8Array, fileName: string): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // A legacy code page can't be told from the bytes, and a wrong guess would spoil a name or a Wi-Fi password.
    const lines = new TextDecoder().decode(bytes).split(/\r\n?|\n/);
    const line = lines.findIndex((text) => text.includes("\uFFFD")) + 1;
    throw new PikaError("bad_settings", `${fileName}:${line}: this line has a character that is not UTF-8.`, {
      hint: 'Save the file again with the encoding UTF-8 (in Notepad: File, Save as, Encoding), not "ANSI".',
    });
  }
}

function decode(bytes: Uint8Array, fileName: string): string {
  // With no byte-order mark, the zero bytes of the first character, which is ASCII in TOML, tell the width.
  const [first, second, third, fourth] = bytes;
  if (first && third === 0 && fourth === 0) return decodeUtf32(bytes, true);
  if (first === 0 && second === 0 && fourth) return decodeUtf32(bytes, false);
  if (startsWith(bytes, 0xff, 0xfe) || (first && second === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if (startsWith(bytes, 0xfe, 0xff) || (first === 0 && second)) return new TextDecoder("utf-16be").decode(bytes);
  return decodeUtf8(bytes, fileName);
}

/** The text of a file as any editor saves it, with plain line ends. */
export function decodeText(content: Uint8Array | string, fileName: string): string {
  const text = typeof content === "string" ? content : decode(content, fileName);
  if (text.startsWith("{\\rtf") || text.startsWith("PK\x03\x04")) {
    throw new PikaError("bad_settings", `${fileName}:1: this is a word processor's document, not plain text.`, {
      hint: "Save it as plain text (in TextEdit: Format, Make Plain Text).",
    });
  }
  const body = text.replace(/^\uFEFF+/, "").replace(/\r+\n|[\r\u0085\u2028\u2029]/g, "\n");
  // DOS tools end a file with Ctrl-Z.
  return body.endsWith("\x1a") ? body.slice(0, -1) : body;
}
