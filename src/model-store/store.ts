import { statSync } from "node:fs";
import { join } from "node:path";
import { MODELS, type ModelId } from "../../models/manifest.ts";
import { PikaError } from "../base/errors.ts";

/** Files are checked by hash before they are put in place, so the size is enough here. */
export function isInstalled(modelsFolder: string, id: ModelId): boolean {
  return MODELS[id].files.every(
    ({ name, bytes }) => statSync(join(modelsFolder, id, name), { throwIfNoEntry: false })?.size === bytes,
  );
}

/** The folder that holds the model's files. */
export function requireModel(modelsFolder: string, id: ModelId): string {
  if (isInstalled(modelsFolder, id)) return join(modelsFolder, id);
  throw new PikaError("model_missing", `The model ${id} is missing.`, {
    hint: `Run "pika models pull ${id}", which puts it in ${modelsFolder}.`,
  });
}
