// Names a run by what was changed, so that variations on one scenario can be told apart in the list.
import { fromFlow, partsOf } from "./flow.js";
import { Scenario } from "./scenario.js";

/** Each dotted key's text, with the defaults filled in. A group also has an entry of its own, which says that it is given. */
function flatten(scenario) {
  const top = scenario.topKeys.filter(key => key.kind !== "sets" && key.name !== "name").flatMap(key => {
    const text = scenario.value(key.name);
    if (key.kind !== "group" || !text) return [[key.name, text]];
    return [[key.name, "{}"], ...key.parts[scenario.model].map(part => [`${key.name}.${part.name}`, fromFlow(partsOf(text).get(part.name)) || part.default])];
  });
  const sets = scenario.takes("masses") ? scenario.masses : null;
  const inner = (sets ?? []).flatMap((set, index) => scenario.keysOf(set).map(key => [`masses.${index}.${key.name}`, set[key.name]]));
  return new Map([...top, ...inner].filter(([, text]) => text?.trim()).map(([name, text]) => [name, text.trim()]));
}

/** A value without the punctuation of YAML, as a legend should show it. */
const plain = text => (!/^[[{]/.test(text) || /^\{[\d, ]+\}$/.test(text) ? text : text
  .replace(/\}\s*,\s*\{/g, "; ").replace(/\[\{|\}\]|[{}"]|:(?= )/g, "").replace("[]", "none").replaceAll("[", "(").replaceAll("]", ")"));

const brief = text => ([...text].length > 120 ? `${[...text].slice(0, 120).join("")}…` : text);

const overWords = over => (over.length > 0 ? `, over ${brief(over.join(" and "))}` : "");

function defaultOf(scenario, path) {
  const [name, part] = path.split(".");
  const key = scenario.topKeys.find(known => known.name === name);
  return part ? key?.parts[scenario.model].find(known => known.name === part)?.default : key?.defaults[scenario.model];
}

function wordsFor([key, text]) {
  if (text === "{}") return key;
  return ["model", "lattice"].includes(key) ? plain(text) : `${key === "lambda" ? "Λ" : key.replace(/^cosmology\./, "")} = ${plain(text)}`;
}

/** How a scenario differs from its original, in a few words; empty if it does not. */
function difference(original, scenario) {
  const [before, after] = [flatten(original), flatten(scenario)];
  const changes = [...after].filter(([key, text]) => (before.has(key) ? text !== before.get(key) : text !== defaultOf(scenario, key)));

  // A key that has gone is named, unless that follows from another change: in the model, in its group, or in its set.
  const isExplained = key => {
    const [top, index, inner] = key.split(".");
    if (!scenario.takes(top)) return true;
    if (top !== "masses") return index !== undefined && !after.has(top);
    return inner !== "at" && (!after.has(`masses.${index}.at`) || changes.some(([other]) => other.startsWith(`masses.${index}.`)));
  };
  const dropped = [...before.keys()].filter(key => !after.has(key) && !isExplained(key)).map(key => `no ${key.replace(/\.at$|^cosmology\./, "")}`);
  return [...changes.map(wordsFor), ...dropped].join(", ");
}

/**
 * The name under which to queue a scenario, over a sweep's keys or none. `original` has the fields and the keys of what it was made from.
 * A name of the user's own stays, and then `isOwn` is true.
 */
export function named(scenario, over, original) {
  const given = scenario.keys.name?.trim() ?? "";
  const isOwn = given !== "" && given !== (original.fields?.keys.name ?? "").trim();
  const change = isOwn || !original.fields ? "" : difference(Object.assign(new Scenario(scenario.declaration), original.fields), scenario);

  // The name of a copy ends with the keys and the number of its original, which are not the copy's.
  const stem = isOwn ? given : given.replace(/ #\d+$/, "").replace(overWords(original.over ?? []), "");
  const name = change ? `${brief(change)}${stem ? ` (from ${brief(stem)})` : ""}` : stem || "untitled";
  return { name: name + overWords(over), isOwn };
}
