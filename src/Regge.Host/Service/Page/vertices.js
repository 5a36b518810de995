// A slice as its vertices, coloured by the run's field.
import { json } from "./api.js";
import { palette } from "./plot.js";

/** The point of the 3-sphere drawn at the centre. It lies on no axis of symmetry, so no vertex is at its antipode. */
const POLE = [0.93, 0.26, 0.2, 0.167].map((x, _, all) => x / Math.hypot(...all));

/** Maps the 3-sphere onto a ball: each point keeps its direction from the pole, and its angle from it becomes its radius. */
function project(vertices) {
  const centre = [0, 1, 2, 3].map(i => vertices.reduce((sum, vertex) => sum + vertex[i], 0) / vertices.length);
  const [a, b, c, d] = POLE;
  return vertices.map(vertex => {
    const [w, x, y, z] = vertex.map((value, i) => value - centre[i]);
    const across = [a * x - b * w - c * z + d * y, a * y + b * z - c * w - d * x, a * z - b * y + c * x - d * w];
    const size = Math.hypot(...across);
    const angle = Math.atan2(size, a * w + b * x + c * y + d * z);
    return across.map(value => (size > 0 ? (value * angle) / size : 0));
  });
}

const coordinates = points => ({ x: points.map(point => point?.[0]), y: points.map(point => point?.[1]), z: points.map(point => point?.[2]) });

/** A function that gives a row's picture: its traces, its layout, and words for it. `other` is one of the mesh's other fields, if it is to be shown. */
export function vertexView(id, mesh, other) {
  const { field, label } = other ?? mesh;
  const isBox = mesh.vertices[0].length === 3;
  const points = isBox ? mesh.vertices : project(mesh.vertices);
  const thinned = points.length < mesh.vertex_count ? `${points.length.toLocaleString("en")} of the ${mesh.vertex_count.toLocaleString("en")}` : `The ${points.length}`;
  const words = `${thinned} vertices, ${isBox ? "at their places in the box" : "with the 3-sphere opened into a ball"}. Colour and size show ${label}. Drag to turn.`;
  const edges = { type: "scatter3d", mode: "lines", ...coordinates(mesh.edges.flatMap(([u, v]) => [points[u], points[v], null])), line: { color: "#c3cbd4", width: 1 }, hoverinfo: "skip" };
  const hidden = { visible: false };
  const scene = { xaxis: hidden, yaxis: hidden, zaxis: hidden, aspectmode: "data", camera: { eye: isBox ? { x: 1.6, y: 1.2, z: 0.9 } : { x: 0.95, y: 0.95, z: 0.6 } } };
  const colorbar = { title: { text: label, side: "right" }, thickness: 12, exponentformat: "e", len: 0.8 };
  return async row => {
    const values = (await json(`api/runs/${id}/slices/${row}${other ? `?field=${field}` : ""}`))[field];

    // A uniform slice gets one colour, and not its rounding errors spread over the scale.
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const pad = high - low <= (other ? 0 : 1e-8) ? 0.01 : 0;

    // Where the field is larger so are the points, so that a clump shows through a crowd.
    const usual = Math.max(5, 26 - 5.5 * Math.log10(points.length));
    const size = values.map(value => usual * (pad ? 1 : 0.55 + (1.7 * (value - low)) / (high - low)));
    const { colorscale, low: cmin, high: cmax } = palette(low - pad, high + pad);
    const marker = { size, opacity: 1, line: { width: 0 }, color: values, cmin, cmax, colorscale, colorbar };
    const vertices = { type: "scatter3d", mode: "markers", ...coordinates(points), marker, hovertemplate: `${label} = %{marker.color:.5g}<extra></extra>` };
    return { traces: [vertices, edges], layout: { scene }, words };
  };
}
