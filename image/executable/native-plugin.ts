import { join } from "node:path";
import type { BunPlugin } from "bun";
import type { EmbeddedLibrary } from "../../src/base/native/unpack.ts";
import { type Architecture, type LibraryName, packLibrary } from "./libraries.ts";
import { lockedPackage, ROOT } from "./packages.ts";

const literal = JSON.stringify;

/** A module that embeds a library's files, and exports `folder()` and `addon(file)`. */
function libraryModule({ name, hash, files }: EmbeddedLibrary): string {
  const entries = Object.entries(files);
  return `
    import { loadAddon, unpack } from ${literal(join(ROOT, "src/base/native/unpack.ts"))};
    ${entries.map(([, packed], index) => `import file${index} from ${literal(packed)} with { type: "file" };`).join("\n")}
    const files = { ${entries.map(([file], index) => `${literal(file)}: file${index}`)} };
    const library = { name: ${literal(name)}, hash: ${literal(hash)}, files };
    export const folder = () => unpack(library);
    export const addon = (file) => loadAddon(library, file);`;
}

function replaceOnce(source: string, pattern: RegExp, replacement: string): string {
  if (!pattern.test(source))
    throw new Error(`The module no longer holds ${pattern}, so native-plugin.ts must be adapted.`);
  return source.replace(pattern, () => replacement);
}

/** Bun embeds no shared library, so the three runtimes are pointed at copies that are unpacked at their first use. */
export async function nativePlugin(arch: Architecture): Promise<BunPlugin> {
  const llamaVersion = literal((await lockedPackage("node-llama-cpp")).version);
  const { release } = await Bun.file(join(ROOT, "node_modules/node-llama-cpp/llama/binariesGithubRelease.json")).json();

  const rewrites: [RegExp, (source: string) => string][] = [
    [/sherpa-onnx-node\/addon\.js$/, () => 'module.exports = require("embedded:sherpa").addon("sherpa-onnx.node");'],
    [
      /onnxruntime-node\/dist\/binding\.js$/,
      (source) =>
        replaceOnce(
          source,
          /require\(`\.\.\/bin\/.*`\)/,
          'require("embedded:onnxruntime").addon("onnxruntime_binding.node")',
        ),
    ],
    // These three read files beside themselves, or fork the running program.
    [/node-llama-cpp\/.*\/getModuleVersion\.js$/, () => `export const getModuleVersion = async () => ${llamaVersion};`],
    [
      /node-llama-cpp\/.*\/binariesGithubRelease\.js$/,
      () => `export const builtinLlamaCppRelease = ${literal(release)};
             export const defaultLlamaCppRelease = builtinLlamaCppRelease;
             export const getBinariesGithubRelease = async () => builtinLlamaCppRelease;`,
    ],
    [/node-llama-cpp\/.*\/testBindingBinary\.js$/, () => "export const testBindingBinary = async () => true;"],
  ];

  return {
    name: "native libraries",
    setup(build): void {
      for (const [filter, rewrite] of rewrites) {
        build.onLoad({ filter }, async ({ path }) => ({
          loader: "js",
          contents: rewrite(await Bun.file(path).text()),
        }));
      }
      build.onResolve({ filter: /^embedded:/ }, ({ path }) => ({
        namespace: "library",
        path: path.slice("embedded:".length),
      }));
      build.onLoad({ namespace: "library", filter: /./ }, async ({ path }) => ({
        loader: "js",
        contents: libraryModule(await packLibrary(path as LibraryName, arch)),
      }));
      // Bun's own resolver remembers a folder's listing, and so misses files that were made since.
      build.onResolve({ filter: /\.zst$/ }, ({ path }) => ({ path }));
      build.onResolve({ filter: /^@(node-llama-cpp|reflink)\// }, ({ path }) => ({ namespace: "platform", path }));
      build.onLoad({ namespace: "platform", filter: /./ }, ({ path }) => ({
        loader: "js",
        contents:
          path === `@node-llama-cpp/linux-${arch}`
            ? `import { folder } from "embedded:llama";
               export const getBinsDir = () => ({ binsDir: folder(), packageVersion: ${llamaVersion} });`
            : `throw new Error(${literal(`${path} is not part of this executable.`)});`,
      }));
    },
  };
}
