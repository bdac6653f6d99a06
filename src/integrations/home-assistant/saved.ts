import { join } from "node:path";
import { z } from "zod";
import type { Paths } from "../../base/paths.ts";
import { savedFile } from "../../base/saved-file.ts";
import { type Entity, entitySchema, isOfFirstRelease } from "../imported.ts";

const savedSchema = z.object({ host: z.string(), entities: z.array(entitySchema) });

/**
 * The last import from `host`. The first release reads `home-assistant.json` after a rollback, so all that it can't
 * drive is in a second file. The names only bridge an outage, so failing to read or write them is no failure.
 */
export function savedImport(paths: Paths, host: string) {
  const open = (name: string) => savedFile(join(paths.home, name), 1, savedSchema);
  const [first, second] = [open("home-assistant.json"), open("home-assistant-more.json")];
  return {
    async read(): Promise<Entity[] | undefined> {
      const both = await Promise.all([first, second].map((file) => file.read().catch(() => undefined)));
      const ours = both.flatMap((saved) => (saved?.host === host ? [saved.entities] : []));
      return ours.length > 0 ? ours.flat() : undefined;
    },
    async write(entities: Entity[]): Promise<void> {
      await second.write({ host, entities: entities.filter((entity) => !isOfFirstRelease(entity)) }).catch(() => {});
      await first.write({ host, entities: entities.filter(isOfFirstRelease) }).catch(() => {});
    },
  };
}
