// Names a run by what was changed, so that variations on one scenario can be told apart in the list.
import { Scenario } from "./scenario.js";

/** Each dotted key's text, with the defaults filled in. */
function flatten(scenario) {
  const top = scenario.topKeys.filter(key => key.kind !== "sets" && key.name !== "name").map(key => [key.name, scenario.value(key.name)]);
  const sets = scenario.takes("masses") ? scenario.masses : null;
  const inner = (sets ?? []).flatMap((set, index) => scenario.keysOf(set).map(key => [`masses.${index}.${key.name}`, set[key.name]]));
  return new Map([...top, ...inner].filter(([, text]) => text?.trim()).map(([name, text]) => [name, text.trim()]));
}

/** A value without the punctuation of YAML, as a legend should show it. */
const plain = text => (!/^[[{]/.test(text) || /^\{[\d, ]+\}$/.test(text) ? text : text
  .replace(/\}\s*,\s*\{/g, "; ").replace(/\[\{|\}\]|[{}"]|:(?= )/g, "").replace("[]", "none").replaceAll("[", "(").replaceAll("]", ")"));

const copy = (declaration, { keys, masses }) => Object.assign(new Scenario(declaration), structuredClone({ keys, masses }));

/** The scenario that last had a name of its own. */
let original = null;

export function startFrom(declaration, fields) {
  original = copy(declaration, fields);
}

/** The YAML to queue. It is the given one, unless that still has the name of a scenario from which it differs. */
export function named(scenario, yaml) {
  const name = scenario.keys.name?.trim();
  if (name && name !== original.keys.name?.trim()) {
    original = copy(scenario.declaration, scenario);
    return yaml;
  }

  const [before, after] = [flatten(original), flatten(scenario)];
  const isDefault = (key, text) => !before.has(key) && scenario.topKeys.find(known => known.name === key)?.defaults[scenario.model] === text;
  const changes = [...after].filter(([key, text]) => text !== before.get(key) && Number(text) !== Number(before.get(key)) && !isDefault(key, text));
  const words = changes.map(([key, text]) => (["model", "lattice"].includes(key) ? plain(text) : `${key === "lambda" ? "Λ" : key} = ${plain(text)}`));
  const dropped = [...before.keys()].filter(key => !after.has(key) && !/^masses\.\d+\.(?!at$)/.test(key)).map(key => `no ${key.replace(/\.at$/, "")}`);
  const change = [...words, ...dropped.filter(text => words.length === 0 || text.startsWith("no masses"))].join(", ");
  if (!change) return yaml;

  const renamed = copy(scenario.declaration, scenario);
  renamed.keys.name = `${change.length > 120 ? `${change.slice(0, 120)}…` : change}${name ? ` (from ${name.slice(0, 120)})` : ""}`;
  return renamed.toYaml();
}
