// The form, built from the host's declaration of the keys.
import { byId, element, say } from "./dom.js";
import { fromFlow, partsOf, toFlow, withPart } from "./flow.js";
import { inputsAtHand } from "./inputs.js";

const FROM_FILE = "a file…";
const BOX = "a box…";
const UNSET = "(default)";

const MESH_KEYS = {
  file: "A triangulation, among the input files.",
  entry: "Its name or number, if the file holds several.",
  lengths: "A table of u, v and l among the input files, if the edges are not all 1.",
};

/** A group with one of its keys set to what was typed in that key's field. */
const withTyped = (group, name, kind, typed) => withPart(group, name, typed.trim() && toFlow(kind, typed));

/** Draws the form anew, and keeps the focus and the caret where they were. `changed` is called after each edit. */
export function drawForm(scenario, changed) {
  const focused = byId("form").contains(document.activeElement) ? document.activeElement : null;
  const restructured = focus => {
    drawForm(scenario, changed);
    byId(focus)?.focus();
    changed();
  };

  function field(path, label, help, control) {
    control.id = `key-${path}`;
    control.title = help;
    control.setAttribute("aria-describedby", `error-${path} help`);
    control.onfocus = () => say(byId("help"), `${label}: ${help}`);
    return element("div", { className: "field" },
      element("label", { htmlFor: control.id }, label), control, element("p", { id: `error-${path}`, className: "error", role: "alert" }));
  }

  function keyField(key, values, path) {
    const usual = key.defaults[scenario.model];
    const choices = key.choices[scenario.model];
    if (choices.length === 0) {
      const placeholder = usual ?? `e.g. ${key.examples[scenario.model]}`;
      const input = element("input", { value: values[key.name] ?? "", placeholder, spellcheck: false, autocomplete: "off" });

      // A group that is given also has a field for each of its keys.
      const typed = part => fromFlow(partsOf(values[key.name]).get(part.name));
      const parts = (values[key.name]?.trim() ? key.parts[scenario.model] : []).map(part => {
        const control = element("input", { value: typed(part), placeholder: part.hint, spellcheck: false, autocomplete: "off" });
        control.oninput = () => {
          input.value = values[key.name] = withTyped(values[key.name], part.name, part.kind, control.value);
          changed();
        };
        return { part, control };
      });
      input.oninput = () => {
        const wasGiven = Boolean(values[key.name]?.trim());
        values[key.name] = input.value;
        parts.forEach(({ part, control }) => (control.value = typed(part)));
        if (key.supersedes_in[scenario.model].length + key.parts[scenario.model].length === 0 || wasGiven === Boolean(input.value.trim())) return changed();
        restructured(input.id);
      };
      const inner = parts.map(({ part, control }) => field(`${path}.${part.name}`, part.name, part.help, control));
      return [field(path, key.name, key.help, input), ...(inner.length > 0 ? [element("fieldset", { "aria-label": key.name }, ...inner)] : [])];
    }

    const mesh = partsOf(values[key.name]);
    const file = mesh.has("file");
    const box = file ? undefined : mesh.get("box");
    const forms = key.forms[scenario.model].map(form => (form === "box" ? BOX : FROM_FILE));
    const chosen = file ? FROM_FILE : box !== undefined ? BOX : values[key.name] || usual || UNSET;

    // A value that is no choice is listed too, so that the form shows what the YAML says.
    const listed = new Set([...(usual ? [] : [UNSET]), ...choices, ...forms, chosen]);
    const select = element("select", {}, ...[...listed].map(choice => element("option", { value: choice }, choice)));
    select.value = chosen;
    select.onchange = () => {
      const special = { [FROM_FILE]: withTyped("", "file", "file", inputsAtHand()[0]?.name ?? "mesh.off"), [BOX]: "{box: 8}", [UNSET]: "" };
      values[key.name] = special[select.value] ?? select.value;
      if (key.name === "model") scenario.fitModel();
      restructured(select.id);
    };
    if (box !== undefined) {
      const cubes = element("input", { value: fromFlow(box), spellcheck: false });
      cubes.oninput = () => {
        values[key.name] = `{box: ${toFlow("wholetriple", cubes.value)}}`;
        changed();
      };
      return [field(path, key.name, key.help, select), field(`${path}.box`, "box", "Cubes along a side, such as 8, or along each: [16, 4, 4].", cubes)];
    }
    if (!file) return [field(path, key.name, key.help, select)];

    return [field(path, key.name, key.help, select), ...Object.entries(MESH_KEYS).map(([name, help]) => {
      const input = element("input", { value: fromFlow(mesh.get(name)), spellcheck: false });
      input.oninput = () => {
        // An empty name of the mesh's file stays, or the lattice would no longer be a file.
        values[key.name] = withPart(values[key.name], name, (name === "file" || input.value.trim()) && toFlow("file", input.value));
        changed();
      };
      return field(`${path}.${name}`, name, help, input);
    })];
  }

  function sets() {
    const button = (id, text, change) => element("button", {
      id,
      className: "small",
      onclick() {
        change();
        restructured("add-set");
      },
    }, text);
    return [
      ...scenario.masses.map((set, index) => element("fieldset", {},
        element("legend", {}, `masses.${index}`),
        ...scenario.keysOf(set).flatMap(key => keyField(key, set, `masses.${index}.${key.name}`)),
        button(`remove-set-${index}`, "Remove this set", () => scenario.masses.splice(index, 1)))),
      button("add-set", "Add a set of masses", () => scenario.masses.push({ at: "cells", total: "1" })),
      element("p", { id: "error-masses", className: "error", role: "alert" }),
    ];
  }

  byId("form").replaceChildren(
    ...scenario.topKeys.flatMap(key => (key.kind === "sets" ? sets() : keyField(key, scenario.keys, key.name))),
    element("p", { id: "help", className: "hint" }, "An empty field has its default. Pick a field to see what it means."));
  const again = focused && byId(focused.id);
  again?.focus();
  if (again instanceof HTMLInputElement && focused instanceof HTMLInputElement) again.setSelectionRange(focused.selectionStart, focused.selectionEnd);
}

/** Shows a problem beside its field, or below the editor if it has none. Null clears it. */
export function showProblem(problem, scenario) {
  const details = problem?.details ?? {};
  const inForm = !byId("form-view").hidden && !byId("form").disabled;
  const path = inForm && [details.key, details.source === "scenario" && scenario.lines[details.line - 1]].find(name => name && byId(`error-${name}`));
  for (const error of byId("form").querySelectorAll(".error")) {
    const own = error.id === `error-${path}`;
    say(error, own ? (details.source === "scenario" ? details.problem : problem.message) : "");
    byId(error.id.replace("error-", "key-"))?.setAttribute("aria-invalid", own);
  }
  byId("yaml").setAttribute("aria-invalid", details.status === 400);
  say(byId("scenario-error"), path ? "" : problem?.message);
}
