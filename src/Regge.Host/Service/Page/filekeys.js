// The keys of a scenario that name input files.
import { fromFlow, partsOf, toFlow, withPart } from "./flow.js";

const inGroup = (keys, name, part, others) => ({
  path: `${name}.${part}`,
  file: fromFlow(partsOf(keys[name]).get(part)),
  set: file => (keys[name] = withPart(others ? keys[name] : "", part, toFlow("file", file))),
});

function ofLattice({ keys, latticeForms }) {
  if (!latticeForms.includes("file") || keys.cosmology?.trim()) return [];
  const isFile = partsOf(keys.lattice).has("file");
  return (isFile ? ["file", "lengths"] : ["file"]).map(part => inGroup(keys, "lattice", part, isFile));
}

/** A table takes the place of a set's other amounts. */
const ofSet = (scenario, set, index) => scenario.keysOf(set).filter(key => key.kind === "file").map(key => ({
  path: `masses.${index}.${key.name}`,
  file: set[key.name]?.trim() ?? "",
  set: file => Object.assign(set, { [key.name]: file, total: "", mass: "", only: "" }),
}));

/** Each key that could name a file as the scenario stands: its dotted path, the file that it names or "", and a function that sets it. */
export function fileKeys(scenario) {
  const groups = scenario.topKeys.filter(key => key.kind !== "group" || scenario.keys[key.name]?.trim());
  return [
    ...ofLattice(scenario),
    ...groups.flatMap(key => key.file_parts[scenario.model].map(part => inGroup(scenario.keys, key.name, part, key.kind === "group"))),
    ...(scenario.takes("masses") ? scenario.masses : []).flatMap((set, index) => ofSet(scenario, set, index)),
  ];
}

/** Whether a key names a file. The host also matches a path by its last part. */
export const names = (key, file) => key.file === file.name || key.file.split(/[\\/]/).at(-1) === file.name;
