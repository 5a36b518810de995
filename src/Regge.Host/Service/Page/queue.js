// Queues the scenario in the editor, as a run or as a sweep.
import { json, newKey, post } from "./api.js";
import { byId, say } from "./dom.js";
import { inputs, inputsStored } from "./inputs.js";
import { named } from "./naming.js";
import { Scenario } from "./scenario.js";
import { unusedInputs } from "./uploads.js";

export const sweptKeys = () => byId("over").value.split("\n").map(line => line.trim()).filter(Boolean);

/** Takes down what was said of the last attempt to queue. */
export function clearQueued() {
  ["queued", "queue-error", "over-error"].forEach(id => say(byId(id), ""));
}

/** A name that nothing of this kind has on the host: the given one, or else that with a number. */
async function freeName(kind, name) {
  for (let count = 1; ; count++) {
    const tried = count === 1 ? name : `${name} #${count}`;
    if ((await json(`api/${kind}s?${new URLSearchParams({ name: tried, limit: 1 })}`)).total === 0) return tried;
  }
}

/** `original` gives the scenario from which the editor's was made, and `queued` is told of each run or sweep that is stored. */
export function watchQueue(declaration, editor, original, queued) {
  /** The last request of each kind. It is sent again with the same key if nothing has changed, so the host stores it once. */
  const last = {};

  async function prepare(kind, text, files, over) {
    const base = await original();
    const fields = await post("api/fields", text, files).catch(error => (error.details?.status === 400 ? null : Promise.reject(error)));
    if (fields === null) return { yaml: text, isOwn: false };
    const scenario = Object.assign(new Scenario(declaration), fields);
    const { name, isOwn } = named(scenario, over, base);
    const free = await freeName(kind, name);
    if (free === (scenario.keys.name ?? "untitled")) return { yaml: text, isOwn };
    scenario.keys.name = free;
    return { yaml: scenario.toYaml(), isOwn };
  }

  async function send(kind, text, files, over) {
    const asked = [text, over.join("\n"), ...files];
    if (last[kind]?.asked.length !== asked.length || asked.some((part, i) => part !== last[kind].asked[i])) {
      last[kind] = { asked, key: newKey(), ...(await prepare(kind, text, files, over)) };
    }

    const request = last[kind];
    const { id, state } = await post(`api/${kind}s`, request.yaml, files, over, { headers: { "Idempotency-Key": request.key } });
    const unused = editor.scenario() ? unusedInputs(editor.scenario(), over).map(file => file.name) : [];
    const again = ["failed", "cancelled"].includes(state) ? " Open that to try it again." : "";
    const which = `the ${kind} ${id.slice(-6)}`;
    const said = id === request.id ? `Nothing has changed since ${which} was queued.${again}` : `Queued ${which}.`;
    say(byId("queued"), said + (unused.length > 0 ? ` It does not use ${unused.join(" or ")}.` : ""));
    request.id = id;
    inputsStored(`${kind}/${id}`, files);
    queued(kind, id, request.isOwn && text === editor.text());
  }

  async function attempt(kind, text, files, over) {
    clearQueued();
    try {
      if (kind === "sweep" && over.length === 0) say(byId("over-error"), "Give at least one key, as in lambda=0:2:21.");
      else await send(kind, text, await files, over);
    } catch (problem) {
      const { status, source } = problem.details ?? {};
      const isOfKeys = status === 400 && kind === "sweep" && source !== "scenario";
      if (isOfKeys) say(byId("over-error"), problem.message);
      else if (status === 400 && text === editor.text()) editor.blame(problem);
      say(byId("queue-error"), `The ${kind} was not queued${isOfKeys ? "." : `: ${problem.message}`}`);
    }
  }

  // Requests go one after another, so that the second click of a double click finds the first one's key.
  let sending = Promise.resolve();
  function queue(kind, over) {
    const [text, files] = [editor.text(), inputs()];
    sending = sending.then(() => attempt(kind, text, files, over));
  }

  byId("queue-run").onclick = () => queue("run", []);
  byId("sweep").onsubmit = event => {
    event.preventDefault();
    queue("sweep", sweptKeys());
  };
}
