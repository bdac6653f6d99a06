/** MPD lies in a folder of its own, unknown to dpkg and systemd, so that nothing but Pika starts it. */
import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Entry } from "../../src/appliance/service-files.ts";
import { CARD_MPD } from "../../src/integrations/mpd/daemon.ts";
import type { RootFiles } from "./file-systems.ts";
import { runTool } from "./tools.ts";

const FOLDER = "/usr/lib/pika/music";
const LAUNCHER = `#!/bin/sh\nLD_LIBRARY_PATH=${FOLDER}/lib exec ${FOLDER}/mpd "$@"\n`;

/** Afresh each time, for Debian's latest fixes. */
export async function fetchMpd(folder: string): Promise<string> {
  await rm(folder, { recursive: true, force: true });
  await runTool("bash", [join(import.meta.dir, "fetch-mpd.sh"), folder]);
  return folder;
}

/** A library that the base has is left to it, and to its updates. */
export async function mpdFiles(fetched: string, root: RootFiles): Promise<Entry[]> {
  const present = new Set(await root.list("/usr/lib/aarch64-linux-gnu"));
  const libraries = (await readdir(join(fetched, "lib"))).filter((name) => !present.has(name));
  const licences = await readdir(join(fetched, "licences"));
  return [
    { path: CARD_MPD, text: LAUNCHER, executable: true },
    { path: `${FOLDER}/mpd`, copyOf: join(fetched, "mpd"), executable: true },
    ...libraries.map((name) => ({ path: `${FOLDER}/lib/${name}`, copyOf: join(fetched, "lib", name) })),
    ...licences.map((name) => ({ path: `/usr/share/doc/pika/mpd/${name}`, copyOf: join(fetched, "licences", name) })),
  ];
}
