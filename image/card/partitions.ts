import { open } from "node:fs/promises";

const SECTOR = 512;
const TABLE = 446;
const ENTRY = 16;

export interface Partition {
  type: number;
  /** In bytes, as is `size`. */
  offset: number;
  size: number;
}

/** The used entries of an MBR partition table; none when the file has no such table. */
export async function readPartitions(image: string): Promise<Partition[]> {
  const sector = Buffer.from(await Bun.file(image).slice(0, SECTOR).bytes());
  if (sector.length < SECTOR || sector.readUInt16BE(510) !== 0x55aa) return [];
  return [0, 1, 2, 3]
    .map((index) => sector.subarray(TABLE + index * ENTRY))
    .map((entry) => ({
      type: entry.readUInt8(4),
      offset: entry.readUInt32LE(8) * SECTOR,
      size: entry.readUInt32LE(12) * SECTOR,
    }))
    .filter(({ type }) => type !== 0);
}

/** The disk's id stays, since cmdline.txt and fstab find the partitions by it. */
export async function setRootSize(image: string, size: number): Promise<void> {
  const sectors = Buffer.alloc(4);
  sectors.writeUInt32LE(size / SECTOR);
  await using file = await open(image, "r+");
  await file.write(sectors, 0, 4, TABLE + ENTRY + 12);
}
