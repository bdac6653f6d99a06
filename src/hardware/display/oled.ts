import { type Frame, type ScreenHeight, WIDTH } from "../../screen/frame.ts";
import type { DisplaySettings } from "../settings.ts";
import { explainI2c, type I2cBus, isUnanswered, type OpenBus } from "./i2c.ts";

const ADDRESSES = [0x3c, 0x3d];

// The first byte of a transfer says what the rest is.
const COMMANDS = 0x00;
const PIXELS = 0x40;

const OFF = 0xae;
const ON = 0xaf;
const CONTRAST = 0x81;
const PAGE = 0xb0;
const COLUMN_HIGH = 0x10;
const NO_OPERATION = 0xe3;
const STATUS_OFF = 0x40;

// biome-ignore format: one command a line
const CONTROLLERS = {
  ssd1306: {
    firstColumn: 0,
    setUp: [
      0x2e, // no scrolling
      0x20, 0x00, // a mode that takes a window
      0x21, 0, 127, // undo any that another program left
      0x22, 0, 7,
      0x20, 0x02, // address by page, as the SH1106 always does
      0x8d, 0x14, // charge pump on
      0xd9, 0xf1, // pre-charge
    ],
  },
  sh1106: {
    // Its memory is 132 columns wide, and the glass shows the middle 128.
    firstColumn: 2,
    setUp: [
      0xad, 0x8b, // DC-DC converter on
      0x32, // 8 V
      0xd9, 0x22, // pre-charge
    ],
  },
};

export const heightOf = ({ size }: DisplaySettings): ScreenHeight => (size === "128x32" ? 32 : 64);

// biome-ignore format: one command a line
function setUpCommands(settings: DisplaySettings): number[] {
  const height = heightOf(settings);
  return [
    OFF,
    0xd5, 0x80, // clock
    0xa8, height - 1, // rows
    0xd3, 0x00, // no vertical offset
    0x40, // from row 0
    0xda, height === 64 ? 0x12 : 0x02, // how the rows are wired
    0xdb, 0x30, // voltage of unlit rows
    ...(settings.rotation === 0 ? [0xa1, 0xc8] : [0xa0, 0xc0]), // order of columns and rows
    0xa4, // show the memory
    0xa6, // not inverted
    ...CONTROLLERS[settings.controller].setUp,
  ];
}

async function findAddress(bus: I2cBus, addresses: number[]): Promise<number> {
  let silence: unknown;
  for (const address of addresses) {
    try {
      await bus.write(address, Uint8Array.of(COMMANDS, NO_OPERATION));
      return address;
    } catch (error) {
      if (!isUnanswered(error)) throw error;
      silence = error;
    }
  }
  throw silence;
}

export type Oled = Awaited<ReturnType<typeof openOled>>;

/** One call at a time. Failures are PikaErrors with a hint. */
export async function openOled(settings: DisplaySettings, openBus: OpenBus) {
  const candidates = settings.address ? [settings.address] : ADDRESSES;
  const bus = await openBus(settings.bus);
  const address = await findAddress(bus, candidates).catch(async (error: unknown) => {
    await bus.close();
    throw explainI2c(error, settings.bus, candidates);
  });
  const send = (kind: number, bytes: Iterable<number>): Promise<void> =>
    bus.write(address, Uint8Array.of(kind, ...bytes)).catch((error: unknown) => {
      throw explainI2c(error, settings.bus, [address]);
    });

  /** What the panel is known to show. While it is off, nothing about it is taken on trust. */
  let lit: { pages: Uint8Array; contrast: number; tellsPower: boolean } | undefined;

  async function sendChanges(pages: Uint8Array, before?: Uint8Array): Promise<void> {
    for (let start = 0; start < pages.length; start += WIDTH) {
      const page = pages.subarray(start, start + WIDTH);
      const differs = (byte: number, x: number): boolean => byte !== before?.[start + x];
      const first = page.findIndex(differs);
      if (first < 0) continue;
      const column = first + CONTROLLERS[settings.controller].firstColumn;
      await send(COMMANDS, [PAGE + start / WIDTH, column % 16, COLUMN_HIGH + (column >> 4)]);
      await send(PIXELS, page.subarray(first, page.findLastIndex(differs) + 1));
    }
  }

  /** The chip's status byte; not every board can be read. */
  async function readStatus(): Promise<number | undefined> {
    await send(COMMANDS, [NO_OPERATION]);
    return bus.readByte(address).catch(() => undefined);
  }
  const saysOn = async (): Promise<boolean> => (((await readStatus()) ?? STATUS_OFF) & STATUS_OFF) === 0;

  return {
    address,
    readStatus,
    /** Lights the panel if it is off, and sends only what has changed. */
    async show(frame: Frame, contrast: number) {
      const pages = frame.toPages();
      if (!lit) await send(COMMANDS, setUpCommands(settings));
      await sendChanges(pages, lit?.pages);
      if (contrast !== lit?.contrast) await send(COMMANDS, [CONTRAST, contrast]);
      // On last, so that the noise in its memory is never seen.
      if (!lit) await send(COMMANDS, [ON]);
      lit = { pages, contrast, tellsPower: lit?.tellsPower ?? (await saysOn()) };
    },
    async turnOff() {
      lit = undefined;
      await send(COMMANDS, [OFF]);
    },
    /** Rejects if the panel has gone. If it has only lost power for a moment, the next `show` sets it up again. */
    async check() {
      if (!(await saysOn()) && lit?.tellsPower) lit = undefined;
    },
    close: () => bus.close(),
  };
}
