import { isObject } from "../api/json.js";

const WIDTH = 76;

/** Indented JSON in which whatever fits stays on one line, as expressions are written. */
export function prettyJson(json, indent = "") {
  const isList = Array.isArray(json);
  if (!isList && !isObject(json)) return JSON.stringify(json);
  const inner = `${indent}  `;
  const items = Object.entries(json).map(([name, item]) => (isList ? "" : `${JSON.stringify(name)}: `) + prettyJson(item, inner));
  const [open, close] = isList ? "[]" : "{}";
  const line = open + items.join(", ") + close;
  if (indent && !line.includes("\n") && inner.length + line.length <= WIDTH) return line;
  return `${open}\n${items.map((item) => inner + item).join(",\n")}\n${indent}${close}`;
}
