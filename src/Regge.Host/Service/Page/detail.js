// One result: its outcome, its scenario, its files, and its figures or its slices.
import { downloadable, json, request, text } from "./api.js";
import { announce, byId, element, rounded } from "./dom.js";
import { showSlices } from "./slice.js";
import { UNIT_NAMES, unitsIn } from "./units.js";

/** The figures that are shown, if a result has them. */
const FIGURES = {
  "sweep.svg": "The sweep's figure",
  "hubble.svg": "The Hubble diagram",
  "sky.svg": "Maps of the sky",
  "lengths.svg": "The edge lengths against time",
  "web.svg": "The cosmic web on the last row",
  "power.svg": "The power spectrum, and its ratio to linear theory",
  "web-sheet.svg": "The cosmic web at each redshift",
  "departure.svg": "The departure from the smooth universe",
  "particles.svg": "The particles on the last row",
  "phase-space.svg": "The particles in phase space",
};

/** A cosmological box in a few sentences. */
function cosmos({ cosmology: { size: side, sigma_8: sigma, departure }, start, end }) {
  const beyond = name => (departure[name] - departure[`even_${name}`]).toExponential(1);
  return `A box of ${rounded(side)} Mpc/h with σ₈ = ${rounded(sigma, 4)}, from z = ${rounded(start.z)} to z = ${rounded(end.z)}.` + (!departure ? "" : (
    ` At z = ${rounded(departure.z)} it differs from even dust on the same cells by ${beyond("volume")} of the volume and ${beyond("hubble")} of H.`
    + " Only that can be backreaction, and regge converge should confirm it."));
}

/** What an astronomer in a box would conclude. */
function fitted(summary) {
  const beside = (label, name) => Number.isFinite(summary[`${name}_fit`]) && `${label} = ${rounded(summary[`${name}_fit`], 4)}`
    + (Number.isFinite(summary[`${name}_fit_error`]) ? ` ± ${rounded(summary[`${name}_fit_error`], 2)}` : "") + ` (truly ${rounded(summary[`${name}_true`], 4)})`;
  const found = [beside("H₀", "hubble"), beside("Ω_Λ", "omega_lambda")].filter(Boolean);
  return found.length > 0 && `The observer fits ${found.join(" and ")}. Those errors are the uneven sky's, and leave out the mesh's.`;
}

const size = bytes => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${rounded(bytes / 1e6, 3)} MB`);

/** What is open, as "run/ID" or "sweep/ID". */
let opened = null;

export const openResult = () => opened;

/** A run's summary in a sentence or two. */
export function outcome(summary, units) {
  const { history, start, end, time_symmetry: rest, warnings } = summary;
  const shown = (row, name) => (units ? `${rounded(row[name] * units[name])} ${UNIT_NAMES[name]}` : rounded(row[name]));
  const span = start.t === end.t ? "one slice" : `from t = ${shown(start, "t")} (${start.reason}) to t = ${shown(end, "t")} (${end.reason})`;
  const fits = ["affine", "thin", "wide"].filter(beam => Number.isFinite(summary[`omega_lambda_${beam}`]));
  return [
    `${history[0].toUpperCase()}${history.slice(1)}, ${span}.`,
    summary.cosmology && cosmos(summary),
    rest && `The volume at time symmetry is ${shown(rest, "volume")}.`,
    Number.isFinite(summary.z_scatter) && `Over the sky, the redshift scatters by ${rounded(summary.z_scatter, 2)} of 1 + z.`,
    fits.length > 0 && `The apparent Ω_Λ is ${fits.map(beam => `${summary[`omega_lambda_${beam}`].toFixed(2)} by the ${beam} distance`).join(", ")}.`,
    summary.distances,
    fitted(summary),
    ...warnings.map(warning => `Warning: ${warning.message}`),
  ].filter(Boolean).join(" ");
}

/** Closes the result that is open, or only a given one. */
export function closeDetail(which = opened) {
  if (which !== opened) return;
  const detail = byId("detail");
  if (byId("slice")) Plotly.purge(byId("slice"));
  detail.querySelectorAll("img").forEach(image => URL.revokeObjectURL(image.src));
  detail.replaceChildren();
  detail.hidden = true;
  opened = null;
}

export async function openDetail(which) {
  const [kind, id] = which.split("/");
  const path = `api/${kind}s/${id}`;
  const opener = document.activeElement;
  closeDetail();
  opened = which;
  const [{ name, summary, files }, yaml] = await Promise.all([json(path), text(`${path}/files/scenario.yaml`)]).catch(error => {
    closeDetail(which);
    throw error;
  });
  if (opened !== which) return;

  const close = () => {
    closeDetail();
    opener.focus();
    announce("view-changed");
  };
  const picture = element("div");
  const detail = byId("detail");
  const units = unitsIn(yaml, summary);
  detail.replaceChildren(
    element("div", { className: "row spread" }, element("h2", {}, name), element("button", { className: "small", onclick: close }, "Close")),
    element("p", { className: "hint" },
      kind === "run" ? outcome(summary, units) : `${summary.solved} of ${summary.points} points have a solution, over ${summary.over.join(" and ")}.`),
    element("div", { className: "row spread stored" },
      element("pre", { id: "stored-scenario" }, yaml),
      element("button", { id: "edit-stored", className: "small", onclick: () => announce("edit-scenario", yaml) }, "Edit a copy")),
    element("ul", { className: "row wrap", "aria-label": "Files" }, ...files.map(file => element("li", {},
      downloadable(element("a", { href: `${path}/files/${encodeURIComponent(file.name)}`, download: file.name }, file.name), file.name),
      element("span", { className: "hint" }, ` ${size(file.size)}`)))),
    picture);
  detail.hidden = false;
  detail.focus();

  const has = wanted => files.some(file => file.name === wanted);
  const [slices, figures] = [element("div"), element("div", { className: "figures" })];

  // A cosmological box leads with its web, and any other mesh with its slices, which take the place of the edge lengths.
  picture.append(...(summary.cosmology ? [figures, slices] : [slices, figures]));
  for (const [file, alt] of Object.entries(FIGURES).filter(([file]) => has(file) && !(file === "lengths.svg" && has("slices.h5")))) {
    const image = element("img", { src: URL.createObjectURL(await (await request(`${path}/files/${file}`)).blob()), alt });
    figures.append(image);
    await image.decode().catch(() => {});
  }
  if (has("slices.h5") && picture.isConnected) await showSlices(slices, id, units);
  if (picture.isConnected) detail.scrollIntoView({ block: "nearest" });
}
