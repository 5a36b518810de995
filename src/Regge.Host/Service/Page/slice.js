// The slices of a run that has a mesh, at a time that a slider picks or that plays.
import { complain, json } from "./api.js";
import { densityView, fieldView } from "./density.js";
import { element, latest, rounded, say } from "./dom.js";
import { drawPlot } from "./plot.js";
import { trajectory } from "./trajectory.js";
import { vertexView } from "./vertices.js";

/** A 3-sphere with fewer vertices shows best as those vertices. */
const FEW_VERTICES = 200;

/** Playing takes at most this many frames, each of at least so many milliseconds. */
const [FRAMES, FRAME_TIME] = [60, 160];

/** Fills a container with the view of a run that has slices. */
export async function showSlices(container, id, units) {
  const mesh = await json(`api/runs/${id}/mesh`);
  if (mesh.vertices.length === 0) {
    container.append(element("p", { className: "hint" }, "This mesh has no coordinates, so it cannot be drawn."));
    return;
  }

  // Time symmetry if there is one, and otherwise the end, where the structure has grown.
  const last = mesh.t.length - 1;
  const first = mesh.t[0] < 0 ? mesh.t.findIndex(t => t >= 0) : last;
  const { volume, z: redshifts } = await trajectory(id);
  const views = { density: await densityView(id, first, volume), vertices: vertexView(id, mesh) };
  const note = typeof views.density === "string" ? views.density : null;
  let view = mesh.vertices[0].length === 3 || mesh.vertex_count > FEW_VERTICES ? "density" : "vertices";

  const time = element("input", { id: "slide-time", type: "range", min: 0, max: last, value: first, disabled: last === 0 });
  const label = `Time t${units ? " (Gyr)" : ""}${redshifts ? " and redshift z" : ""}`;
  const shown = element("output", { id: "slice-time" });
  const plot = element("div", { id: "slice", role: "img", "aria-labelledby": "slice-words" });
  const words = element("p", { id: "slice-words", className: "hint" });
  const play = element("button", { id: "play", className: "small", hidden: last === 0 }, "Play");
  const choices = ["Density", "Vertices"].map(label => element("button", { id: `show-${label.toLowerCase()}`, className: "small" }, label));
  const fields = [mesh, ...mesh.others].map(({ field, label }) => element("option", { value: field }, label));
  const colour = element("select", { id: "slice-field", "aria-label": "Colour by", hidden: fields.length === 1 }, ...fields);
  const ways = element("div", { className: "switch", role: "group", "aria-label": "Show" }, ...choices);
  container.append(
    element("div", { className: "row spread" }, play, colour, ways),
    element("div", { className: "slider" }, element("label", { htmlFor: time.id }, label), shown, time),
    plot,
    words);

  const draw = latest(async () => {
    const [row, other] = [Number(time.value), mesh.others[colour.selectedIndex - 1]];
    const drawn = note === null || other ? view : "vertices";
    const own = other ? { density: fieldView(id, other), vertices: vertexView(id, mesh, other) } : views;
    const picture = await own[drawn](row);
    if (!plot.isConnected) return;
    const layout = { uirevision: drawn, margin: { l: 0, r: 0, t: 0, b: 0 }, ...structuredClone(picture.layout) };
    await drawPlot(plot, picture.traces, layout);
    choices.forEach(choice => choice.setAttribute("aria-pressed", choice.id === `show-${drawn}`));
    ways.hidden = note !== null && !other;
    say(choices[0], other ? "Plane" : "Density");
    say(words, `${picture.words} ${other ? "" : note ?? ""}`);
    const t = rounded(mesh.t[row] * (units?.t ?? 1));
    shown.textContent = redshifts ? `t = ${t}, z = ${rounded(redshifts[row])}` : t;
    time.setAttribute("aria-valuetext", redshifts ? shown.textContent : `t = ${t}`);
  });

  /** The playing that is under way, if any is. */
  let playing = null;
  function stop() {
    playing = null;
    say(play, "Play");
  }

  async function run() {
    const own = (playing = {});
    say(play, "Pause");
    const stride = Math.ceil(last / FRAMES);
    for (let row = Number(time.value) % last; playing === own && plot.isConnected && row < last + stride; row += stride) {
      time.value = Math.min(row, last);
      await Promise.all([draw(), new Promise(resolve => setTimeout(resolve, FRAME_TIME))]);
    }
    if (playing === own) stop();
  }

  const fail = error => {
    stop();
    complain(error);
  };
  play.onclick = () => (playing ? stop() : run().catch(fail));
  time.oninput = () => {
    stop();
    draw().catch(fail);
  };
  colour.onchange = () => draw().catch(fail);
  choices.forEach(choice => (choice.onclick = () => {
    view = choice.id.replace("show-", "");
    draw().catch(fail);
  }));
  await draw();
}
