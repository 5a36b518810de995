// One result: its outcome, its files, and its figure or its 3-D view.
import { downloadable, json, request } from "./api.js";
import { byId, element, rounded } from "./dom.js";
import { showSlices } from "./slice.js";

const size = bytes => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${rounded(bytes / 1e6, 3)} MB`);

/** A run's summary in a sentence or two. */
export function outcome(summary) {
  const { history, start, end, time_symmetry: rest, warnings } = summary;
  const span = start.t === end.t ? "one slice" : `from t = ${rounded(start.t)} (${start.reason}) to t = ${rounded(end.t)} (${end.reason})`;
  return [
    `${history[0].toUpperCase()}${history.slice(1)}, ${span}.`,
    rest && `The volume at time symmetry is ${rounded(rest.volume)}.`,
    ...warnings.map(warning => `Warning: ${warning.message}`),
  ].filter(Boolean).join(" ");
}

/** Closes the result that is open, or only that of one run. */
export function closeDetail(id) {
  const detail = byId("detail");
  if (id && detail.dataset.id !== id) return;
  if (byId("slice")) Plotly.purge(byId("slice"));
  detail.querySelectorAll("img").forEach(image => URL.revokeObjectURL(image.src));
  detail.replaceChildren();
  detail.hidden = true;
}

export async function openDetail(kind, id) {
  const path = `api/${kind}s/${id}`;
  const { name, summary, files } = await json(path);
  const opener = document.activeElement;
  const picture = element("div");
  const detail = byId("detail");
  closeDetail();
  detail.dataset.id = id;
  detail.append(
    element("div", { className: "row spread" },
      element("h2", {}, name),
      element("button", { className: "small", onclick: () => { closeDetail(); opener.focus(); } }, "Close")),
    element("p", { className: "hint" }, kind === "run" ? outcome(summary) : `${summary.solved} of ${summary.points} points have a solution, over ${summary.over.join(" and ")}.`),
    element("ul", { className: "row wrap", "aria-label": "Files" }, ...files.map(file => element("li", {},
      downloadable(element("a", { href: `${path}/files/${encodeURIComponent(file.name)}`, download: file.name }, file.name), file.name),
      element("span", { className: "hint" }, ` ${size(file.size)}`)))),
    picture);
  detail.hidden = false;
  detail.focus();

  if (files.some(file => file.name === "slices.h5")) {
    await showSlices(picture, id);
  } else {
    const figure = await (await request(`${path}/files/${kind === "run" ? "lengths" : "sweep"}.svg`)).blob();
    const image = element("img", { src: URL.createObjectURL(figure), alt: kind === "run" ? "The edge lengths against time" : "The sweep's figure" });
    picture.append(image);
    await image.decode().catch(() => {});
  }
  if (picture.isConnected) detail.scrollIntoView({ block: "nearest" });
}
