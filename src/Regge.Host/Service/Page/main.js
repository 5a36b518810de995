// Joins the parts of the page. The YAML is what is sent; the form and the sliders are ways of writing it.
import { onAddressChange, readAddress, writeAddress } from "./address.js";
import { complain, downloadable, json, post } from "./api.js";
import { addOverlay, overlaid, removeOverlay, showLive } from "./charts.js";
import { closeDetail, openDetail, openResult, outcome } from "./detail.js";
import { byId, element, latest, say } from "./dom.js";
import { drawForm, showProblem } from "./form.js";
import { watchList } from "./list.js";
import { named, startFrom } from "./naming.js";
import { Scenario } from "./scenario.js";
import { drawSliders } from "./sliders.js";
import { knowUnits, unitsOf } from "./units.js";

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
const preset = () => presets.find(known => known.id === byId("preset").value);
knowUnits(scenario.declaration.solar);

function remember(isEdit) {
  writeAddress({ preset: preset().id, scenario: yaml.value === preset().yaml ? null : yaml.value, overlays: overlaid(), open: openResult() }, isEdit);
}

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
    const units = unitsOf(fields.keys.mass_unit);
    showLive(curves, units);
    say(byId("note"), note);
    say(byId("live-subject"), summary && `Regge, the scenario in the editor${fields.keys.name ? ` (${fields.keys.name})` : ""}: `);
    say(byId("outcome"), summary && outcome(summary, units));
  } catch (problem) {
    showProblem(problem, scenario);
    showLive(null);
    say(byId("note"), `Not drawn: ${problem.message}`);
    say(byId("live-subject"), "");
    say(byId("outcome"), "");
  }
  byId("upload-field").hidden = !scenario.latticeForms.includes("file") && uploads().length === 0 && !/\bfile\b/i.test(yaml.value);
});

function formEdited() {
  edited = "form";
  followed = null;
  yaml.value = scenario.toYaml();
  remember(true);
  preview();
}

function sliderMoved() {
  edited = "slider";
  followed = null;
  yaml.value = scenario.toYaml();
  drawForm(scenario, formEdited);
  remember(true);
  preview();
}

function load(text) {
  yaml.value = text;
  edited = "yaml";
  startFrom(scenario.declaration, preset().fields);
  say(byId("about"), [...text.matchAll(/^# (.*)/gm)].map(comment => comment[1]).join(" "));
  return preview();
}

/** Makes the page what its address says. */
function restore() {
  const state = readAddress();
  byId("preset").value = presets.some(known => known.id === state.preset) ? state.preset : FIRST_PRESET;
  load(state.scenario ?? preset().yaml);
  overlaid().filter(id => !state.overlays.includes(id)).forEach(removeOverlay);
  state.overlays.forEach(id => addOverlay(id).catch(complain));
  if (state.open === null) closeDetail();
  else if (state.open !== openResult()) openDetail(state.open).catch(complain);
  lists.run();
}

function showEditor(shown) {
  for (const editor of ["form", "yaml"]) {
    byId(editor).hidden = editor !== shown;
    byId(`show-${editor}`).setAttribute("aria-pressed", editor === shown);
  }
  preview();
}

byId("preset").append(...presets.map(known => element("option", { value: known.id }, known.name)));
byId("preset").onchange = () => {
  load(preset().yaml);
  remember(false);
};
yaml.oninput = () => {
  edited = "yaml";
  remember(true);
  preview();
};
document.addEventListener("view-changed", () => remember(false));
document.addEventListener("edit-scenario", async ({ detail }) => {
  const loading = load(detail);
  remember(false);
  byId("start").scrollIntoView({ block: "nearest" });
  await loading;
  startFrom(scenario.declaration, scenario);
});
byId("uploads").onchange = preview;
byId("show-form").onclick = () => showEditor("form");
byId("show-yaml").onclick = () => showEditor("yaml");
downloadable(byId("api"), "openapi.json");

const lists = { run: watchList("run"), sweep: watchList("sweep") };

/** The YAML with a name that tells it apart. That needs the form to have followed it. */
async function toQueue() {
  const isFollowed = () => edited !== "yaml" || followed === yaml.value;
  for (let tries = 0; tries < 2 && !isFollowed(); tries++) await preview();
  return isFollowed() ? named(scenario, yaml.value) : yaml.value;
}

async function queue(kind, over) {
  say(byId("queued"), "");
  say(byId("over-error"), "");
  try {
    if (over?.length === 0) throw new Error("Give at least one key, as in lambda=0:2:21.");
    const { id } = await post(`api/${kind}s`, await toQueue(), uploads(), over);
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
onAddressChange(restore);
restore();
