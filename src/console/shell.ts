import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { type PageFiles, pageFiles } from "./page-files.ts";

const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" rx="4" fill="#2456e6"/>' +
    '<circle cx="8" cy="8" r="3.5" fill="none" stroke="#fff" stroke-width="2"/></svg>',
);

const html = (tag: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Pika</title>
<link rel="icon" href="data:image/svg+xml,${ICON}">
<link rel="stylesheet" href="/page/${tag}/app.css">
<script type="module" src="/page/${tag}/app.js"></script>
<body><noscript>Pika's console needs JavaScript.</noscript></body>
</html>
`;

let bundled: Promise<PageFiles> | undefined;

/** The page's own files, which need no pairing; undefined for any other path. */
export async function serveShell(path: string, headers: Headers): Promise<Response | undefined> {
  if (path !== "/" && !path.startsWith("/page/")) return undefined;
  bundled ??= pageFiles();
  const { tag, files } = await bundled;
  if (path === "/") return new Response(html(tag), { headers: { "content-type": "text/html; charset=utf-8" } });

  const file = Object.entries(files).find(([name]) => path === `/page/${tag}/${name}`)?.[1];
  if (!file) return undefined;
  const common = {
    "content-type": `${path.endsWith(".css") ? "text/css" : "text/javascript"}; charset=utf-8`,
    "cache-control": "max-age=31536000, immutable",
    vary: "accept-encoding",
  };
  if (headers.get("accept-encoding")?.includes("gzip")) {
    return new Response(file, { headers: { ...common, "content-encoding": "gzip" } });
  }
  return new Response(await promisify(gunzip)(await file.arrayBuffer()), { headers: common });
}
