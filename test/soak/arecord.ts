// Stands in for arecord: a quiet room in real time, until the file named by UNPLUGGED appears.
import { existsSync } from "node:fs";
import { encodeAu } from "../../src/hardware/audio/au.ts";

process.stdout.write(encodeAu({ samples: new Float32Array(0), sampleRate: 16_000 }));
while (!existsSync(process.env.UNPLUGGED)) {
  process.stdout.write(new Uint8Array(1280));
  await Bun.sleep(40);
}
console.error("arecord: pcm_read:2221: read error: No such device");
process.exit(1);
