// The list of input files, which says what each is used for. No file is left unused in silence.
import { byId, element } from "./dom.js";
import { fileKeys, names } from "./filekeys.js";
import { addInput, inputs, inputsAtHand, removeInput } from "./inputs.js";

/** The keys that name a file, in the scenario or in a sweep. */
const usesOf = (keys, file, over) => [
  ...keys.filter(key => names(key, file)).map(key => key.path),
  ...over.filter(line => line.split(/[=,:{}"/\\]/).some(value => value.trim() === file.name)).map(line => `${line.split("=")[0].trim()}, in the sweep`),
];

export const unusedInputs = (scenario, over) => inputsAtHand().filter(file => usesOf(fileKeys(scenario), file, over).length === 0);

/**
 * Takes uploads, and returns a function that draws the list anew.
 * `over` gives the sweep's keys, and `changed` is called when the files have changed.
 */
export function watchUploads(editor, over, changed) {
  const use = (path, file) => editor.change(scenario => fileKeys(scenario).find(key => key.path === path)?.set(file.name));
  const button = (text, label, onclick) => element("button", { className: "small", "aria-label": label, onclick }, text);

  function row(file, keys) {
    const uses = keys && usesOf(keys, file, over());
    const remove = button("Remove", `Remove ${file.name}`, () => {
      removeInput(file.name);
      byId("uploads").focus();
      changed();
    });
    const offer = key => button(`Use as ${key.path}`, `Use ${file.name} as ${key.path}`, () => {
      use(key.path, file);
      byId("uploads").focus();
    });
    const name = element("span", { className: "hint" }, element("strong", {}, file.name), uses?.length > 0 && ` is ${uses.join(" and ")}`);
    return element("li", {},
      element("div", { className: "row spread" }, name, remove),
      uses?.length === 0 && element("div", { className: "row wrap warning" }, "No key names this file, so it is not used.", ...keys.map(offer)));
  }

  let drawn = null;
  function draw() {
    const rows = inputsAtHand().map(file => row(file, editor.scenario() && fileKeys(editor.scenario())));

    // A button is not replaced by its like, which would lose a click or the focus.
    const words = JSON.stringify(rows.map(each => each.textContent));
    if (words !== drawn) byId("inputs").replaceChildren(...rows);
    drawn = words;
  }

  byId("uploads").onchange = async () => {
    const added = [...byId("uploads").files];
    byId("uploads").value = "";
    await inputs();
    added.forEach(addInput);
    changed();

    // A new file fills a key if only one can be meant: the one whose file is missing, or else the only one that there is.
    // Initial conditions are binary, and a spectrum is text.
    const isBinary = added.length === 1 && new Uint8Array(await added[0].slice(0, 256).arrayBuffer()).includes(0);
    const suits = key => !key.path.startsWith("cosmology.") || key.path.endsWith(".initial_conditions") === isBinary;
    const scenario = await editor.settled();
    const keys = scenario ? fileKeys(scenario) : [];
    const missing = keys.filter(key => key.file && !inputsAtHand().some(file => names(key, file)));
    const [meant, unnamed] = [missing.length > 0 ? missing : keys.filter(suits), added.filter(file => usesOf(keys, file, over()).length === 0)];
    if (meant.length === 1 && unnamed.length === 1 && (missing.length > 0 || added.length === 1)) use(meant[0].path, unnamed[0]);
  };
  return draw;
}
