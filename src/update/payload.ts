import { join } from "node:path";
import { MODEL_IDS, MODELS, type ModelId } from "../../models/manifest.ts";
import { messageOf, PikaError } from "../base/errors.ts";
import type { Environment } from "../base/paths.ts";
import { pullModel } from "../model-store/pull.ts";
import { isInstalled } from "../model-store/store.ts";
import { EXECUTABLE, versionSchema } from "./manifest.ts";

const ELF_MAGIC = 0x7f454c46;
const ELF_MACHINES: Record<number, string> = { 62: "x64", 183: "arm64" };

/** A file on this computer, and its place in a slot. */
interface PayloadFile {
  path: string;
  source: string;
  optional?: boolean;
}

/** What a release, an image and an installed service all put into a slot. */
export interface Payload {
  version: string;
  architecture: string;
  files: PayloadFile[];
}

async function architectureOf(executable: string): Promise<string> {
  const hint = '"npm run build" writes dist/pika-linux-arm64.';
  const header = await Bun.file(executable)
    .slice(0, 20)
    .arrayBuffer()
    .catch((cause: unknown) => {
      throw new PikaError("cannot_read", `Can't read the executable: ${messageOf(cause)}`, { hint });
    });
  const view = new DataView(header);
  const found = header.byteLength === 20 && view.getUint32(0) === ELF_MAGIC && ELF_MACHINES[view.getUint16(18, true)];
  if (found) return found;
  throw new PikaError("not_executable", `${executable} is not an arm64 or x64 Linux executable.`, { hint });
}

export interface PayloadRequest {
  version: string;
  executable: string;
  modelsFolder: string;
  /** Whether to add the local LLM to the core models. */
  llm?: boolean;
  env: Environment;
}

/** Pulls the models that `modelsFolder` lacks. */
export async function gatherPayload({ version, executable, modelsFolder, llm, env }: PayloadRequest): Promise<Payload> {
  if (!versionSchema.safeParse(version).success) {
    throw new PikaError("bad_version", `"${version}" is not a version.`, {
      hint: "Write it as 1.2.3 or 1.2.3-beta.1.",
    });
  }
  const architecture = await architectureOf(executable);
  const ids: ModelId[] = MODEL_IDS.filter((id) => MODELS[id].use === "core" || (llm && id === "qwen"));
  for (const id of ids) {
    if (!isInstalled(modelsFolder, id)) console.error(`Fetching ${MODELS[id].title}`);
    await pullModel(id, modelsFolder, { env });
  }
  const models = ids.flatMap((id) =>
    MODELS[id].files.map(({ name }) => ({
      path: `models/${id}/${name}`,
      source: join(modelsFolder, id, name),
      optional: MODELS[id].use !== "core" || undefined,
    })),
  );
  return { version, architecture, files: [{ path: EXECUTABLE, source: executable }, ...models] };
}
