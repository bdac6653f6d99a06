import { PikaError } from "../base/errors.ts";

const MARK = "// Built as Pika ";
const LONGEST_VERSION = 80;

/** The build puts this line into the executable, whose version can then be read on a computer that can't run it. */
export const builtAsLine = (version: string): string => `${MARK}${version}\n`;

/** Devices would reject a release whose executable reports another version, and never try its number again. */
export async function checkBuiltAs(executable: string, version: string): Promise<void> {
  const content = Buffer.from(await Bun.file(executable).arrayBuffer());
  for (let at = content.indexOf(MARK); at >= 0; at = content.indexOf(MARK, at + 1)) {
    const after = content.toString("latin1", at + MARK.length, at + MARK.length + LONGEST_VERSION);
    const found = /^\d[\w.-]+(?=\n)/.exec(after)?.[0];
    if (!found || found === version) continue;
    throw new PikaError("wrong_version", `${executable} was built as ${found}, not as ${version}.`, {
      hint: `Run: npm run build -- --version ${version}`,
    });
  }
}
