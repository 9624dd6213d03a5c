// @ts-check
// Files to and from the server.

import { send } from "./client.js";
import { parseJson } from "./json.js";

/**
 * @param {string} path
 * @param {File} file
 * @param {string[][]} parameters
 */
export async function upload(path, file, parameters) {
  const query = new URLSearchParams([["filename", file.name], ...parameters.filter(([, value]) => value)]);
  return parseJson(await (await send(`${path}?${query}`, { method: "POST", body: file })).text());
}

/**
 * It is fetched, since a link could not carry the token.
 * @param {string} what
 * @param {string} name
 * @param {string} format
 */
export async function download(what, name, format) {
  const response = await send(`export/${what}/${encodeURIComponent(name)}?format=${format}&live=true`);
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(await response.blob());
  anchor.download = `${name}-${what}.${format}`;
  anchor.click();
  URL.revokeObjectURL(anchor.href);
}
