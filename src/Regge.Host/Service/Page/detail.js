// One run or sweep that has ended: its outcome or its error, its scenario, its files, and its figures or its slices.
import { complain, downloadable, json, newKey, request, text } from "./api.js";
import { announce, byId, element, rounded, say } from "./dom.js";
import { outcome, warningItems, warningsOf } from "./outcome.js";
import { overlayOpenRun } from "./overlays.js";
import { removePlot } from "./plot.js";
import { showSlices } from "./slice.js";
import { unitsIn } from "./units.js";

/** The figures that are shown, if a result has them. */
const FIGURES = {
  "sweep.svg": "The sweep's figure",
  "hubble.svg": "The Hubble diagram",
  "sky.svg": "Maps of the sky",
  "sky-observer-0.svg": "Maps of the first observer's sky",
  "hubble-spread.svg": "The spread of H₀ between the observers",
  "lengths.svg": "The edge lengths against time",
  "web.svg": "The cosmic web on the last row",
  "power.svg": "The power spectrum, and its ratio to linear theory",
  "halos.svg": "The halos' mass function",
  "relativity.svg": "The power over Newton's linear theory",
  "web-sheet.svg": "The cosmic web at each redshift",
  "potential.svg": "A map of the potential",
  "frame-dragging.svg": "A map of the frame dragging",
  "potentials.svg": "The spectra of the potential and of the frame dragging",
  "spheres.svg": "The averages over spheres",
  "departure.svg": "The departure from the smooth universe",
  "particles.svg": "The particles on the last row",
  "phase-space.svg": "The particles in phase space",
};

const size = bytes => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${rounded(bytes / 1e6, 3)} MB`);

/** What is open. Its `which` is "run/ID" or "sweep/ID". */
let opened = null;

export const openResult = () => opened?.which ?? null;

/** Closes the result that is open, or only a given one. */
export function closeDetail(which = openResult()) {
  if (which !== openResult()) return;
  const detail = byId("detail");
  if (byId("slice")) removePlot(byId("slice"));
  detail.querySelectorAll("img").forEach(image => URL.revokeObjectURL(image.src));
  detail.replaceChildren();
  detail.hidden = true;
  opened = null;
  overlayOpenRun(null);
}

const link = (href, name, words = name) => downloadable(element("a", { href, download: name }, words), name);

const fileList = (label, files, href) => element("ul", { className: "row wrap", "aria-label": label },
  ...files.map(file => element("li", {}, link(href(file.name), file.name), element("span", { className: "hint" }, ` ${size(file.size)}`))));

/** The scenario, with a button that puts what was sent in the editor. */
function scenarioOf(which, path, yaml) {
  const edit = () => json(`${path}/submission`).then(submission => announce("edit-copy", { which, submission })).catch(complain);
  return element("div", { className: "row spread stored" },
    element("pre", { id: "stored-scenario" }, yaml), element("button", { id: "edit-stored", className: "small", onclick: edit }, "Edit a copy"));
}

/** What is shown of one that has no result. */
async function withoutResult(which, path, { kind, state, error }) {
  const { scenario, over, files } = await json(`${path}/submission`);
  const [key, said] = [newKey(), element("span", { id: "retried", className: "hint", role: "status" })];
  async function retry() {
    const { id } = await json(`${path}/retry`, { method: "POST", headers: { "Idempotency-Key": key } });
    say(said, `Queued again as the ${kind} ${id.slice(-6)}.`);
    announce("queued", kind);
  }

  const button = element("button", { id: "retry", className: "small" }, "Try again");
  button.onclick = () => retry().catch(problem => say(said, `Not queued: ${problem.message}`));
  return [
    element("p", { className: error ? "error" : "hint" }, error ? `It failed: ${error}` : `It has no result, as its state is ${state}.`),
    ["failed", "cancelled"].includes(state) && element("div", { className: "row" }, button, said),
    over.length > 0 && element("p", { className: "hint" }, `The sweep is over ${over.join(" and ")}.`),
    scenarioOf(which, path, scenario),
    fileList("Input files", files, name => `${path}/input?${new URLSearchParams({ name })}`),
  ].filter(Boolean);
}

function withResult(which, path, { id, kind, summary, files }, yaml) {
  const words = kind === "run" ? outcome(summary, unitsIn(yaml, summary))
    : `${summary.solved} of ${summary.points} points have a solution, over ${summary.over.join(" and ")}.`;
  return [
    element("ul", { className: "warnings", "aria-label": "Warnings" }, ...warningItems(warningsOf(summary))),
    element("p", {}, words),
    scenarioOf(which, path, yaml),
    element("p", {}, element("strong", {}, link(`${path}/archive`, `${kind}-${id.slice(-6)}.zip`, `Download all ${files.length} files as ZIP`))),
    fileList("Files", files, name => `${path}/files/${encodeURIComponent(name)}`),
  ];
}

async function showPictures(picture, path, { id, summary, files }, units) {
  const has = wanted => files.some(file => file.name === wanted);
  const [slices, figures] = [element("div"), element("div", { className: "figures" })];

  // A cosmological box leads with its web, and any other mesh with its slices, which take the place of the edge lengths.
  picture.append(...(summary.cosmology ? [figures, slices] : [slices, figures]));
  for (const [file, alt] of Object.entries(FIGURES).filter(([file]) => has(file) && !(file === "lengths.svg" && has("slices.h5")))) {
    const blob = await (await request(`${path}/files/${file}`)).blob();
    if (!picture.isConnected) return;
    const image = element("img", { src: URL.createObjectURL(blob), alt });
    figures.append(element("figure", {}, image));
    await image.decode().catch(() => {});
  }
  if (has("slices.h5") && picture.isConnected) await showSlices(slices, id, units);
}

export async function openDetail(which) {
  const path = `api/${which.replace("/", "s/")}`;
  const opener = document.activeElement;
  closeDetail();
  const own = (opened = { which });
  let run, yaml, parts;
  try {
    run = await json(path);
    yaml = run.state === "succeeded" ? await text(`${path}/files/scenario.yaml`) : null;
    parts = yaml === null ? await withoutResult(which, path, run) : withResult(which, path, run, yaml);
  } catch (error) {
    if (opened === own) closeDetail();
    throw error;
  }
  if (opened !== own) return;

  const close = () => {
    closeDetail();
    opener.focus();
    announce("view-changed");
  };
  const [detail, picture] = [byId("detail"), element("div")];
  detail.replaceChildren(
    element("div", { className: "row spread" }, element("h2", {}, run.name), element("button", { id: "close", className: "small", onclick: close }, "Close")),
    ...parts,
    picture);
  detail.hidden = false;
  detail.focus();
  if (yaml !== null) await Promise.all([run.kind === "run" && overlayOpenRun(run.id), showPictures(picture, path, run, unitsIn(yaml, run.summary))]);
  if (document.activeElement === detail && opened === own) detail.scrollIntoView({ block: "nearest" });
}
