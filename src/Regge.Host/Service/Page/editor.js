// The scenario in the editor. The YAML is what is sent. The form and the sliders write it, and are locked whenever they do not show it.
import { isPassing, post } from "./api.js";
import { byId, latest, say } from "./dom.js";
import { drawForm, showProblem } from "./form.js";
import { inputs } from "./inputs.js";
import { Scenario } from "./scenario.js";
import { drawSliders } from "./sliders.js";

/** `edited` is called after each edit by the user, and `followed` when the form has been locked or has caught up with the YAML. */
export function createEditor(declaration, edited, followed) {
  const scenario = new Scenario(declaration);
  const yaml = byId("yaml");

  /** The YAML that was last read into the form, or found not to fit it. */
  let read = null;
  let fits = false;
  let problem = null;

  function lock(isLocked, why) {
    byId("form").disabled = byId("sliders").disabled = isLocked;
    byId("form").classList.toggle("outdated", Boolean(why));
    say(byId("locked"), why);
    showProblem(problem, scenario);
    followed();
  }

  function write() {
    yaml.value = scenario.toYaml();
    read = yaml.value;
    edited();
  }

  function formEdited() {
    drawSliders(scenario, sliderMoved);
    write();
  }

  function sliderMoved() {
    drawForm(scenario, formEdited);
    write();
  }

  function show(fields) {
    Object.assign(scenario, structuredClone(fields), { lines: [] });
    [read, fits] = [yaml.value, true];
    drawForm(scenario, formEdited);
    drawSliders(scenario, sliderMoved);
    lock(false);
  }

  const follow = latest(async () => {
    const files = await inputs();
    const sent = yaml.value;
    if (read === sent) return;
    const answer = await post("api/fields", sent, files).catch(error => error);
    if (sent !== yaml.value || read === sent) return;
    if (!(answer instanceof Error)) return show(answer);
    [read, fits] = [sent, false];
    lock(true, isPassing(answer) ? "The form is locked until the host has read the YAML." : "The form cannot show this YAML. Mend it there first.");
    if (isPassing(answer)) setTimeout(tryAgain, 2000);
  });

  function readAnew() {
    read = null;
    lock(true, !fits && byId("locked").textContent);
    follow();
  }

  function tryAgain() {
    if (!fits) readAnew();
  }

  yaml.oninput = () => {
    readAnew();
    edited();
  };
  for (const shown of ["form", "yaml"]) {
    byId(`show-${shown}`).onclick = () => {
      byId("form-view").hidden = shown !== "form";
      yaml.hidden = shown !== "yaml";
      ["form", "yaml"].forEach(each => byId(`show-${each}`).setAttribute("aria-pressed", each === shown));
      showProblem(problem, scenario);
    };
  }

  const current = () => (fits && read === yaml.value ? scenario : null);
  return {
    text: () => yaml.value,

    /** The scenario as the form holds it; null while the form is locked. */
    scenario: current,

    /** The same, once the host has read the YAML. */
    async settled() {
      while (read !== yaml.value) await follow();
      return current();
    },

    /** Puts a scenario in the editor. If its fields are known, the form shows it at once. */
    load(text, fields) {
      yaml.value = text;
      problem = null;
      if (fields) show(fields);
      else readAnew();
    },

    /** Reads YAML that did not fit again, as after a change in the input files. */
    tryAgain,

    /** Edits the scenario as the form would. */
    change(edit) {
      if (!current()) return;
      edit(scenario);
      drawForm(scenario, formEdited);
      formEdited();
    },

    /** Shows the choices that follow from other keys, as particles do from a cosmology. */
    showImplied({ keys }) {
      const implied = (current()?.topKeys ?? []).filter(key => key.choices[scenario.model].length > 0 && !scenario.keys[key.name] && keys[key.name]);
      implied.forEach(key => (scenario.keys[key.name] = keys[key.name]));
      if (implied.length > 0) drawForm(scenario, formEdited);
    },

    /** Shows a problem with the scenario. Null clears it. */
    blame(given) {
      problem = given;
      showProblem(problem, scenario);
    },
  };
}
