import { PikaError } from "../../src/base/errors.ts";

const PACKAGES = {
  debugfs: "e2fsprogs",
  e2fsck: "e2fsprogs",
  resize2fs: "e2fsprogs",
  mcopy: "mtools",
  xz: "xz-utils",
  dd: "coreutils",
  bash: "bash",
};
type Tool = keyof typeof PACKAGES;

function find(tool: Tool): string {
  const path = Bun.which(tool, { PATH: `${process.env.PATH}:/usr/sbin:/sbin` });
  if (path) return path;
  throw new PikaError("tool_missing", `Baking an image needs ${tool}.`, { hint: `sudo apt install ${PACKAGES[tool]}` });
}

export function checkTools(): void {
  for (const tool of Object.keys(PACKAGES) as Tool[]) find(tool);
}

interface ToolOptions {
  cwd?: string;
  input?: string;
  /** The highest exit status that still means success. */
  tolerate?: number;
}

export function startTool(tool: Tool, parameters: string[], { cwd, input, tolerate = 0 }: ToolOptions = {}) {
  const child = Bun.spawn([find(tool), ...parameters], {
    cwd,
    env: { ...process.env, LC_ALL: "C", MTOOLS_SKIP_CHECK: "1" },
    stdin: input === undefined ? "ignore" : Buffer.from(input),
    stderr: "pipe",
  });
  const errors = new Response(child.stderr).text();
  return {
    output: child.stdout,
    /** What the tool wrote to standard error. */
    async finished(): Promise<string> {
      if ((await child.exited) <= tolerate) return errors;
      throw new PikaError("tool_failed", `${tool} failed: ${(await errors).trim() || `status ${child.exitCode}`}`);
    },
  };
}

export async function runTool(tool: Tool, parameters: string[], options?: ToolOptions): Promise<Buffer> {
  const running = startTool(tool, parameters, options);
  const output = await new Response(running.output).bytes();
  await running.finished();
  return Buffer.from(output);
}
