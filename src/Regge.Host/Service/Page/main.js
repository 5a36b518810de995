// Joins the parts of the page. The YAML is what is sent; the form and the sliders are ways of writing it.
import { complain, downloadable, json, post } from "./api.js";
import { showLive } from "./charts.js";
import { outcome } from "./detail.js";
import { byId, element, latest, say } from "./dom.js";
import { drawForm, showProblem } from "./form.js";
import { watchList } from "./list.js";
import { Scenario } from "./scenario.js";
import { drawSliders } from "./sliders.js";

const FIRST_PRESET = "five-cell";

async function declaration() {
  for (;;) {
    try {
      return await json("api/form");
    } catch (error) {
      complain(error);
      await new Promise(resolve => setTimeout(resolve, 2000));
    }
  }
}

const scenario = new Scenario(await declaration());
const { presets } = scenario.declaration;
const yaml = byId("yaml");
const uploads = () => [...byId("uploads").files];

/** Where the last edit was made: "yaml", "form" or "slider". The other two follow it. */
let edited = "yaml";

/** The YAML that they last followed. Drawing them again for the same text would only disturb the user. */
let followed = null;

const preview = latest(async () => {
  const sent = yaml.value;
  try {
    const { fields, curves, summary, note } = await post("api/preview", sent, uploads());
    if (sent === yaml.value && sent !== followed && edited !== "slider") {
      followed = sent;
      if (edited === "yaml") {
        Object.assign(scenario, fields, { lines: [] });
        drawForm(scenario, formEdited);
      }
      drawSliders(scenario, sliderMoved);
    }
    showProblem(null, scenario);
    showLive(curves);
    say(byId("note"), note);
    say(byId("outcome"), summary && outcome(summary));
  } catch (problem) {
    showProblem(problem, scenario);
    showLive(null);
    say(byId("note"), `Not drawn: ${problem.message}`);
    say(byId("outcome"), "");
  }
  byId("upload-field").hidden = !scenario.latticeForms.includes("file") && uploads().length === 0 && !/\bfile\b/i.test(yaml.value);
});

function formEdited() {
  edited = "form";
  followed = null;
  yaml.value = scenario.toYaml();
  preview();
}

function sliderMoved() {
  edited = "slider";
  followed = null;
  yaml.value = scenario.toYaml();
  drawForm(scenario, formEdited);
  preview();
}

function yamlEdited() {
  edited = "yaml";
  preview();
}

function loadPreset() {
  yaml.value = presets.find(preset => preset.id === byId("preset").value).yaml;
  say(byId("about"), [...yaml.value.matchAll(/^# (.*)/gm)].map(comment => comment[1]).join(" "));
  yamlEdited();
}

function showEditor(shown) {
  for (const editor of ["form", "yaml"]) {
    byId(editor).hidden = editor !== shown;
    byId(`show-${editor}`).setAttribute("aria-pressed", editor === shown);
  }
  preview();
}

byId("preset").append(...presets.map(preset => element("option", { value: preset.id, selected: preset.id === FIRST_PRESET }, preset.name)));
byId("preset").onchange = loadPreset;
yaml.oninput = yamlEdited;
byId("uploads").onchange = preview;
byId("show-form").onclick = () => showEditor("form");
byId("show-yaml").onclick = () => showEditor("yaml");
downloadable(byId("api"), "openapi.json");

const lists = { run: watchList("run"), sweep: watchList("sweep") };

async function queue(kind, over) {
  say(byId("queued"), "");
  say(byId("over-error"), "");
  try {
    if (over?.length === 0) throw new Error("Give at least one key, as in lambda=0:2:21.");
    const { id } = await post(`api/${kind}s`, yaml.value, uploads(), over);
    say(byId("queued"), `Queued the ${kind} ${id.slice(-6)}.`);
    lists[kind]();
  } catch (problem) {
    if (kind === "sweep" && problem.details?.source !== "scenario") say(byId("over-error"), problem.message);
    else showProblem(problem, scenario);
    say(byId("queued"), `The ${kind} was not queued.`);
  }
}

byId("queue-run").onclick = () => queue("run");
byId("sweep").onsubmit = event => {
  event.preventDefault();
  queue("sweep", byId("over").value.split("\n").map(line => line.trim()).filter(Boolean));
};

document.querySelector("main").hidden = false;
loadPreset();
