// A field's text as a YAML value on one line. Whatever is typed stays inside its own key, so that an error names that key.

const LISTS = ["indices", "weights", "triple", "wholetriple", "numbers", "centres", "triples", "records"];

/** The parts of a text between its commas, outside quotes and brackets; null if those are not balanced. */
function items(text) {
  const found = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|[^]/g)) {
    depth += "[{".includes(token) ? 1 : "]}".includes(token) ? -1 : 0;
    if (depth < 0 || token === '"') return null;
    if (token === "," && depth === 0) found.push("");
    else found[found.length - 1] += token;
  }
  return depth === 0 ? found.map(item => item.trim()).filter(Boolean) : null;
}

const scalar = text => (/^[-+]?[\w.][\w.+/ -]*$/.test(text) ? text : JSON.stringify(text));

/** A list may be typed without its brackets, and with spaces for its commas. */
function list(kind, text) {
  const given = /[[{,]/.test(text) ? items(text) : text.split(/\s+/);
  if (given === null) return JSON.stringify(text);
  if (given.length === 1 && !(kind === "records" && text.startsWith("{"))) return /^[[{]/.test(text) ? given[0] : scalar(given[0]);
  return `[${given.map(item => (/^[[{]/.test(item) ? item : scalar(item))).join(", ")}]`;
}

/** The YAML for what was typed in the field of a key of some kind. */
export function toFlow(kind, typed) {
  const text = typed.trim();
  if (kind === "text" || kind === "file") return /^(?!null$)[a-z][\w .-]*\w$/i.test(text) ? text : JSON.stringify(text);
  if (LISTS.includes(kind)) return list(kind, text);
  if ((kind === "group" || kind === "oneof") && /^\w+: /.test(text)) return `{${text}}`;
  return ["group", "oneof", "lattice"].includes(kind) && /^[[{]/.test(text) ? text : scalar(text);
}

/** What a field shows for a value: the value without its quotes. */
export function fromFlow(text = "") {
  try {
    return text.startsWith('"') ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

/** The YAML of each key in a group such as {size: 500, redshifts: [1, 0]}. Anything that is not a key stays with the key before it. */
export function partsOf(group) {
  const parts = new Map();
  let last = null;
  for (const item of items((group ?? "").trim().replace(/^\{(.*?)\}?$/s, "$1")) ?? []) {
    const [, name, value = ""] = /^([\w-]+):(?:\s+(.*))?$/s.exec(item) ?? [];
    if (name) parts.set((last = name), value);
    else if (last) parts.set(last, `${parts.get(last)}, ${item}`);
  }
  return parts;
}

/** A group with one of its keys set to some YAML, or left out if that is empty. */
export const withPart = (group, name, yaml) => (
  `{${[...partsOf(group).set(name, yaml)].filter(([, value]) => value).map(([key, value]) => `${key}: ${value}`).join(", ")}}`);

/** The YAML for a group that was typed whole, with brackets put round any list among its parts that lacks them. */
export function groupToFlow(typed, parts) {
  const group = toFlow("group", typed);
  const given = partsOf(group);
  return parts.filter(part => LISTS.includes(part.kind) && items(given.get(part.name) ?? "")?.length > 1)
    .reduce((mended, part) => withPart(mended, part.name, list(part.kind, given.get(part.name))), group);
}
