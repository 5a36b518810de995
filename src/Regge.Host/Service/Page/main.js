// Joins the parts of the page, and keeps its address up to date.
import { onAddressChange, readAddress, writeAddress } from "./address.js";
import { complain, downloadable, json } from "./api.js";
import { closeDetail, openDetail, openResult } from "./detail.js";
import { byId, element, say } from "./dom.js";
import { createEditor } from "./editor.js";
import { inputs, inputSource, useInputsOf } from "./inputs.js";
import { watchList } from "./list.js";
import { keepOverlay, keptOverlays, removeOverlay } from "./overlays.js";
import { createPreview } from "./preview.js";
import { clearQueued, sweptKeys, watchQueue } from "./queue.js";
import { knowUnits } from "./units.js";
import { watchUploads } from "./uploads.js";

const FIRST_PRESET = "five-cell";

async function readDeclaration() {
  for (;;) {
    try {
      return await json("api/form");
    } catch (error) {
      complain(error);
      await new Promise(resolve => setTimeout(resolve, 2000));
    }
  }
}

const declaration = await readDeclaration();
const { presets } = declaration;
const preset = () => presets.find(known => known.id === byId("preset").value);
const over = byId("over");
knowUnits(declaration.solar);

/** The run or sweep from which the scenario was made, as "run/ID"; null if it was made from the preset. */
let from = null;

/** What the scenario was made from. The preset stands in for a run that has been deleted. */
const original = async () => (from === null ? preset() : json(`api/${from.replace("/", "s/")}/submission`)
  .catch(error => (error.details?.status === 404 ? preset() : Promise.reject(error))));

const editor = createEditor(declaration, edited, () => drawUploads());
const preview = createPreview(editor);
const drawUploads = watchUploads(editor, sweptKeys, () => {
  editor.tryAgain();
  edited();
});
const lists = { run: watchList("run"), sweep: watchList("sweep") };

function remember(step) {
  writeAddress({
    preset: preset().id,
    scenario: editor.text() === preset().yaml ? null : editor.text(),
    over: over.value === over.defaultValue ? null : over.value,
    from,
    inputs: inputSource(),
    overlays: keptOverlays(),
    open: openResult(),
  }, step);
}

function edited() {
  clearQueued();
  drawUploads();
  remember("edit");
  preview.update();
}

/** Puts a scenario in the editor, with the run or sweep that it was made from and the one that has its files. */
function load(text, fields, sources = {}) {
  from = sources.from ?? null;
  useInputsOf(sources.inputs ?? null);
  inputs().then(drawUploads);
  editor.load(text, fields);
  clearQueued();
  const comments = [...text.matchAll(/^# (.*)/gm)].map(comment => comment[1]).join(" ");
  say(byId("about"), from === null ? comments : `The scenario below began as the ${from.split("/")[0]} ${from.slice(-6)}.`);
  preview.restart();
}

/** Makes the page what its address says. */
function restore() {
  const state = readAddress();
  byId("preset").value = presets.some(known => known.id === state.preset) ? state.preset : FIRST_PRESET;
  over.value = state.over ?? over.defaultValue;
  load(state.scenario ?? preset().yaml, state.scenario === null && preset().fields, state);
  keptOverlays().filter(id => !state.overlays.includes(id)).forEach(removeOverlay);
  state.overlays.forEach(id => keepOverlay(id).catch(complain));
  if (state.open === null) closeDetail();
  else if (state.open !== openResult()) openDetail(state.open).catch(complain);
  lists.run();
}

byId("preset").append(...presets.map(known => element("option", { value: known.id }, known.name)));
byId("preset").onchange = () => {
  load(preset().yaml, preset().fields);
  remember("new");
};
over.oninput = () => {
  clearQueued();
  drawUploads();
  remember("edit");
};
watchQueue(declaration, editor, original, (kind, id, hasOwnName) => {
  // Later changes are named after the last scenario that the user has named.
  if (hasOwnName) from = `${kind}/${id}`;
  remember("same");
  lists[kind]();
});
document.addEventListener("view-changed", () => remember("new"));
document.addEventListener("queued", ({ detail: kind }) => lists[kind]());
document.addEventListener("edit-copy", ({ detail: { which, submission } }) => {
  if (submission.over.length > 0) over.value = submission.over.join("\n");
  load(submission.scenario, submission.fields, { from: which, inputs: submission.files.length > 0 ? which : null });
  remember("new");
  byId("start").scrollIntoView({ block: "nearest" });
});
downloadable(byId("api"), "openapi.json");

document.querySelector("main").hidden = false;
onAddressChange(restore);
restore();
