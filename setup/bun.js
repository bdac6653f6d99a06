// Runs the pinned Bun with the given arguments, after installing it if need be. The npm scripts start here.
import { spawn } from "node:child_process";
import { constants } from "node:os";
import { delimiter, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { installPackages } from "./packages.js";

const bun = installPackages(dirname(dirname(fileURLToPath(import.meta.url))));
const env = { ...process.env, PATH: `${dirname(bun)}${delimiter}${process.env.PATH}` };
const child = spawn(bun, process.argv.slice(2), { stdio: "inherit", env });
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill(signal));
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
