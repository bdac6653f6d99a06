import { z } from "zod";
import { action } from "../../actions/skill.ts";
import { PikaError } from "../../base/errors.ts";
import { readJson } from "../refusals.ts";
import type { ConsoleParts, Routes } from "../server.ts";

const change = z.object({
  change: z.enum(["add", "remove", "clear", "create", "delete"]),
  list: z.string(),
  items: z.array(z.string()).optional(),
});
export type ListChange = z.infer<typeof change>;

export function listRoutes({ app }: ConsoleParts): Routes {
  return {
    "GET /api/lists": { handle: async () => ({ lists: await app.lists.views() }) },
    "POST /api/lists": {
      async handle({ request }) {
        const { change: what, ...slots } = await readJson(request, change);
        const signal = AbortSignal.timeout(app.settings().timeouts.acting_seconds * 1000);
        const { ok, reply, clarify } = await app.execute(
          { actions: [action(`list_${what}`, slots)], confirmed: true },
          signal,
        );
        if (!ok || clarify) throw new PikaError("not_done", reply);
        return { reply, lists: await app.lists.views() };
      },
    },
  };
}
