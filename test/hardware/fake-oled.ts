import { Frame } from "../../src/screen/frame.ts";

/** How many bytes follow each command that takes any, by its code in hex. */
const ARGUMENTS = {
  both: { 81: 1, a8: 1, d3: 1, d5: 1, d9: 1, da: 1, db: 1 },
  ssd1306: { 20: 1, 21: 2, 22: 2, "8d": 1 },
  sh1106: { ad: 1 },
};

/**
 * A model of an SSD1306 or SH1106 and its glass. It starts as after power-up, with noise in its memory.
 * Commands that the chip does not have are listed in `strangers`.
 */
export function fakeOled({ controller = "ssd1306", height = 64 } = {}) {
  const isSh1106 = controller === "sh1106";
  const columns = isSh1106 ? 132 : 128;
  const argumentCounts = new Map(Object.entries({ ...ARGUMENTS.both, ...ARGUMENTS[controller] }));
  const strangers = [];
  let chip = {};
  let memory = [];

  function powerUp() {
    chip = {
      on: false,
      pump: isSh1106,
      contrast: 0x7f,
      rows: 64,
      pins: 0x12,
      offset: 0,
      startLine: 0,
      page: 0,
      column: 0,
    };
    Object.assign(chip, { byPage: true, mirrorColumns: false, mirrorRows: false, inverted: false, allLit: false });
    memory = Uint8Array.from({ length: 8 * columns }, (_, index) => index * 37 + 11);
  }
  powerUp();

  function obey(code, [value]) {
    if (code <= 0x0f) return { column: (chip.column & 0xf0) | code };
    if (code <= 0x1f) return { column: (chip.column & 0x0f) | ((code & 0x0f) << 4) };
    if (code >= 0x40 && code <= 0x7f) return { startLine: code - 0x40 };
    if (code >= 0xb0 && code <= 0xb7) return { page: code - 0xb0 };
    if (code >= 0xc0 && code <= 0xcf) return { mirrorRows: code >= 0xc8 };
    const switches = new Map([
      [0xa0, "mirrorColumns"],
      [0xa4, "allLit"],
      [0xa6, "inverted"],
      [0xae, "on"],
    ]);
    if (switches.has(code & ~1)) return { [switches.get(code & ~1)]: (code & 1) === 1 };
    if (code === 0x81) return { contrast: value };
    if (code === 0xa8) return { rows: value + 1 };
    if (code === 0xd3) return { offset: value };
    if (code === 0xda) return { pins: value };
    if (isSh1106 && code === 0xad) return { pump: value === 0x8b };
    if (!isSh1106 && code === 0x8d) return { pump: value === 0x14 };
    if (!isSh1106 && code === 0x20) return { byPage: value === 2 };
    const unseen = [0xd5, 0xd9, 0xdb, 0xe3, ...(isSh1106 ? [0x30, 0x31, 0x32, 0x33] : [0x21, 0x22, 0x2e])];
    if (!unseen.includes(code)) strangers.push(code);
    return {};
  }

  /** One I2C write. */
  function receive([control, ...bytes]) {
    if (control === 0x40 && chip.byPage) {
      for (const byte of bytes) memory[chip.page * columns + (chip.column++ % columns)] = byte;
    } else if (control === 0x00) {
      while (bytes.length > 0) {
        const code = bytes.shift();
        Object.assign(chip, obey(code, bytes.splice(0, argumentCounts.get(code.toString(16)) ?? 0)));
      }
    } else throw new Error(`The model does not know the control byte ${control} in this mode.`);
  }

  /** What is seen with the module's pins at the top. */
  function picture() {
    const frame = new Frame(height);
    const wiredRight = chip.rows === height && chip.pins === (height === 64 ? 0x12 : 0x02);
    if (!chip.on || !chip.pump || !wiredRight) return frame;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < 128; x++) {
        // The glass is bonded with segment 0 at its right edge and row 0 at the bottom.
        const segment = 127 - x + (columns - 128) / 2;
        const column = chip.mirrorColumns ? columns - 1 - segment : segment;
        const row = ((chip.mirrorRows ? y : height - 1 - y) + chip.startLine + chip.offset) % 64;
        const bit = (memory[(row >> 3) * columns + column] >> (row & 7)) & 1;
        frame.set(x, y, chip.allLit || Boolean(bit) !== chip.inverted);
      }
    }
    return frame;
  }

  const status = () => (chip.on ? 0 : 0x40) | (isSh1106 ? 8 : height === 64 ? 6 : 3);
  return { receive, picture, powerUp, status, strangers, isOn: () => chip.on, contrast: () => chip.contrast };
}

/** A bus with `panels` by address, which a test may change. With `error` set, every transfer fails with that code. */
export function fakeBus(panels) {
  const bus = { panels, writes: [], opened: 0, error: undefined };
  function panelAt(address) {
    const code = bus.error ?? (bus.panels[address] ? undefined : "EREMOTEIO");
    if (code) throw Object.assign(new Error(code), { code });
    return bus.panels[address];
  }
  bus.open = async () => {
    bus.opened++;
    return {
      async write(address, bytes) {
        await new Promise(setImmediate);
        panelAt(address).receive(bytes);
        bus.writes.push([...bytes]);
      },
      readByte: async (address) => panelAt(address).status(),
      close: async () => void bus.opened--,
    };
  };
  return bus;
}

/** As text, so that a failed comparison shows both pictures. */
export const drawn = (frame) =>
  Array.from(frame.pixels, (lit, index) => (lit ? "#" : ".") + (index % 128 === 127 ? "\n" : "")).join("");
