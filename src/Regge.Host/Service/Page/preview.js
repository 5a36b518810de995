// Follows the scenario in the editor with its curves, its outcome and its warnings.
import { isPassing, post } from "./api.js";
import { showLive } from "./charts.js";
import { byId, latest, say } from "./dom.js";
import { inputs } from "./inputs.js";
import { outcome, warningItems, warningsOf } from "./outcome.js";
import { unitsOf } from "./units.js";

function describe({ name, note, summary, units, warnings = [] }) {
  say(byId("note"), note);
  say(byId("live-subject"), summary && `Regge, the scenario in the editor${name ? ` (${name})` : ""}: `);
  say(byId("outcome"), summary && outcome(summary, units));
  byId("live-warnings").replaceChildren(...warningItems(warnings));
}

export function createPreview(editor) {
  let pending = new AbortController();
  let timer;

  const update = latest(async () => {
    clearTimeout(timer);
    const files = await inputs();
    const [sent, { signal }] = [editor.text(), pending];
    const answer = await post("api/preview", sent, files, [], { signal }).catch(error => error);
    if (signal.aborted) return;

    // While a slider moves, curves that lag behind it are still worth drawing. An error about an earlier text is not worth showing.
    const isCurrent = sent === editor.text();
    if (answer instanceof Error) {
      if (!isCurrent) return;
      editor.blame(answer);
      showLive(null);
      describe({ note: `Not drawn: ${answer.message}` });
      if (isPassing(answer)) timer = setTimeout(update, 2000);
      return;
    }

    const { fields, curves, summary, note, warnings } = answer;
    const units = unitsOf(fields.keys.mass_unit);
    if (isCurrent) editor.showImplied(fields);
    editor.blame(null);
    showLive(curves, units);

    // A box's note ends with its warnings, which have a list of their own here.
    const brief = note && warnings.reduce((rest, warning) => rest.replace(` Warning: ${warning}`, ""), note);
    describe({ name: fields.keys.name, note: brief, summary, units, warnings: summary ? warningsOf(summary) : warnings });
  });

  return {
    update,

    /** For another scenario altogether: what is being solved is given up, and what is shown no longer counts. */
    restart() {
      pending.abort();
      pending = new AbortController();
      showLive(null);
      describe({});
      update();
    },
  };
}
