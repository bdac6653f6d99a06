import { basename } from "node:path";
import { z } from "zod";
import { PikaError } from "../base/errors.ts";
import { isSignedBy, signText } from "./keys.ts";

const FORMAT = 1;
export const MAX_MANIFEST_BYTES = 256 * 1024;
export const EXECUTABLE = "pika";

export const versionSchema = z
  .string()
  .max(50)
  .regex(/^\d{1,9}\.\d{1,9}\.\d{1,9}(-[\da-zA-Z]+(\.[\da-zA-Z]+)*)?$/, "must look like 1.2.3 or 1.2.3-beta.1");

const fileSchema = z.object({
  /** Its place in a slot. */
  path: z.string().regex(/^(pika|models(\/\w[\w.-]{0,99}){2})$/),
  bytes: z.int().min(1),
  sha256: z.string().regex(/^[\da-f]{64}$/),
  /** Part of a model that only the devices which already have that model take. */
  optional: z.boolean().optional(),
});
export type ReleaseFile = z.infer<typeof fileSchema>;

// Unknown keys are ignored, so that a later release can add some. There is no date: a Pi may not know the time.
const manifestSchema = z.object({
  product: z.literal("pika"),
  version: versionSchema,
  architecture: z.string().regex(/^\w{1,20}$/),
  /** The percentage of devices that take it. */
  rollout: z.int().min(0).max(100),
  notes: z.string().max(2000).optional(),
  files: z
    .array(fileSchema)
    .max(200)
    .refine((files) => files.some(({ path }) => path === EXECUTABLE), "must include the executable")
    .refine((files) => new Set(files.map(({ path }) => path)).size === files.length, "must not repeat a path"),
});
export type Manifest = z.infer<typeof manifestSchema>;

// One file holds both, so a server or cache can't pair a manifest with another's signature.
const signedSchema = z.object({ format: z.int(), manifest: z.string(), signature: z.string() });

export const manifestName = (architecture: string): string => `release-${architecture}.json`;

/** Flat, as GitHub Releases needs, and new whenever the content is. */
export const hostedName = ({ sha256, path }: ReleaseFile): string => `${sha256.slice(0, 16)}-${basename(path)}`;

export const isNewer = (version: string, than: string): boolean => Bun.semver.order(version, than) > 0;

function checked(written: unknown): Manifest {
  const { data, error } = manifestSchema.safeParse(written);
  if (data) return data;
  const [issue] = error.issues;
  throw new PikaError(
    "bad_release",
    `The release's ${issue?.path.join(".") || "manifest"} is wrong: ${issue?.message}.`,
  );
}

function parsedJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function notARelease(): PikaError {
  return new PikaError("bad_release", "That is not a Pika release.", {
    hint: 'Give a .update file, or set url under [update] to the folder, that "pika release make" wrote.',
  });
}

/** One line of JSON. */
export function signManifest(manifest: Manifest, privateKey: string): string {
  const text = JSON.stringify(checked(manifest));
  return `${JSON.stringify({ format: FORMAT, manifest: text, signature: signText(text, privateKey) })}\n`;
}

/** Nothing in the manifest is read before its signature is checked. */
export function openManifest(signedText: string, publicKeys: string[]): Manifest {
  const signed = signedSchema.safeParse(parsedJson(signedText)).data;
  if (!signed) throw notARelease();
  if (signed.format !== FORMAT) {
    throw new PikaError("newer_format", `The release has format ${signed.format}, which this Pika can't read.`, {
      hint: "Install an earlier release first, or flash a new image.",
    });
  }
  if (!publicKeys.some((key) => isSignedBy(signed.manifest, signed.signature, key))) {
    throw new PikaError("bad_signature", "The release's signature is wrong.", {
      hint: "It was changed on the way, or signed with a key that is not among public_keys under [update].",
    });
  }
  return checked(parsedJson(signed.manifest));
}
