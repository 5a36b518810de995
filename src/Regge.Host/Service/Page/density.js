// A slice's density: a plane through a box, or a surface round the dense parts of a 3-sphere.
import { json } from "./api.js";
import { rounded } from "./dom.js";
import { palette } from "./plot.js";

/** `label` is that of another field, if it is not the density. */
function plane({ least, most, floor, plane: { x, y, z, values } }, label) {
  const name = label ?? "density over the mean";
  // With a floor, colour follows the logarithm.
  const shown = value => (floor ? Math.log10(Math.max(value, floor)) : value);
  const decades = [-2, -1, 0, 1, 2, 3, 4, 5, 6];
  const ticks = floor ? { tickvals: decades, ticktext: decades.map(power => String(Number(`1e${power}`))) } : {};
  const colorbar = { title: { text: name, side: "right" }, thickness: 12, exponentformat: "e", ...ticks };
  const { colorscale, low, high } = label ? palette(least, most) : { colorscale: "Viridis", low: least, high: most };
  const colours = { z: values.map(line => line.map(shown)), zmin: shown(low), zmax: shown(high), zsmooth: "best", colorscale, colorbar };
  const map = { type: "heatmap", x, y, transpose: true, ...colours, text: values.map(line => line.map(value => rounded(value, 4))) };
  const axis = text => ({ title: { text }, constrain: "domain", automargin: true, showgrid: false, zeroline: false });
  return {
    traces: [{ ...map, hovertemplate: `${name} = %{text}<extra></extra>` }],
    layout: { xaxis: axis("comoving x"), yaxis: { ...axis("comoving y"), scaleanchor: "x" }, margin: { l: 50, r: 0, t: 24, b: 44 } },
    words: `The ${label ?? "density"} on the plane at comoving z = ${rounded(z)}, with one ${floor ? "logarithmic " : ""}scale of colour for all times.`,
  };
}

/** A place for the camera from which little of the surface hides the centre. */
function clearView({ points }) {
  const stride = 3 * Math.ceil(points.length / 6000);
  const views = Array.from({ length: 80 }, (_, n) => {
    const [z, longitude] = [0.7 - (n * 1.4) / 79, n * Math.PI * (3 - Math.sqrt(5))];
    const [x, y] = [Math.cos(longitude), Math.sin(longitude)].map(part => part * Math.sqrt(1 - z * z));
    let hidden = 0;
    for (let i = 0; i < points.length; i += stride) {
      const radius = Math.hypot(points[i], points[i + 1], points[i + 2]) || 1;
      hidden += radius ** 3 * Math.exp(3 * ((x * points[i] + y * points[i + 1] + z * points[i + 2]) / radius));
    }
    return { eye: { x: 1.35 * x, y: 1.35 * y, z: 1.35 * z }, hidden };
  });
  return views.reduce((best, view) => (view.hidden < best.hidden ? view : best)).eye;
}

/** The ball is drawn in proportion to the size of the universe. */
function surface({ surface: { level, points, triangles } }, size, eye) {
  const part = (values, k) => values.filter((_, i) => i % 3 === k);
  const [x, y, z] = [0, 1, 2].map(k => part(points, k).map(value => value * size));
  const [i, j, k] = [0, 1, 2].map(corner => part(triangles, corner));
  const intensity = x.map((_, n) => Math.hypot(x[n], y[n], z[n]) / size);
  const lumps = { type: "mesh3d", x, y, z, i, j, k, intensity, cmin: 0, cmax: Math.PI, colorscale: [[0, "#d55e00"], [0.5, "#e6b84a"], [1, "#0b62a4"]] };
  const circle = Array.from({ length: 65 }, (_, n) => [Math.cos((n * Math.PI) / 32), Math.sin((n * Math.PI) / 32), 0].map(value => value * Math.PI * size));
  const along = shift => [0, 1, 2].flatMap(turn => [...circle.map(point => point[(turn + shift) % 3]), null]);
  const outline = { type: "scatter3d", mode: "lines", x: along(0), y: along(1), z: along(2), line: { color: "#b9c2cc", width: 2 } };
  const axis = { visible: false, range: [-3.2, 3.2] };
  return {
    traces: [{ ...lumps, showscale: false, lighting: { ambient: 0.6, diffuse: 0.7, specular: 0.2 } }, outline].map(trace => ({ ...trace, hoverinfo: "skip" })),
    layout: { scene: { xaxis: axis, yaxis: axis, zaxis: axis, aspectmode: "cube", camera: { eye } } },
    words: `The surface on which the density is ${rounded(level, 3)} times the mean. The 3-sphere is opened into a ball, which grows and shrinks `
      + "with it, and stretches what lies near its rim. Colour shows the distance from the centre. Drag to turn.",
  };
}

/** A function that gives a row's picture of one of a box's other fields. */
export const fieldView = (id, { field, label }) => async row => plane(await json(`api/runs/${id}/density/${row}?field=${field}`), label);

/** A function that gives a row's picture; or, if the density cannot be shown, the reason. */
export async function densityView(id, first, volumes) {
  const read = row => json(`api/runs/${id}/density/${row}`);
  const { note, surface: shown } = await read(first);
  const eye = shown && clearView(shown);
  const largest = volumes.reduce((a, b) => Math.max(a, b));
  return note ?? (async row => {
    const view = await read(row);
    return view.plane ? plane(view) : surface(view, Math.cbrt(volumes[row] / largest), eye);
  });
}
