// The live curves, with any stored runs laid over them. Names go in our own legend: plotly would read them as markup.
import { request } from "./api.js";
import { byId, element } from "./dom.js";

const LIVE = [["#0b62a4", "solid", 2.6], ["#1c2530", "dot", 1.6], ["#d55e00", "dash", 1.6]];
const OVERLAID = ["#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a4fb5", "#8c6d31"];
const BORDERS = { solid: "solid", dot: "dotted", dash: "dashed" };
const MOST_ROWS = 2000;

export const CONFIG = { responsive: true, displaylogo: false, modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"] };
export const FONT = { family: "system-ui, sans-serif", color: "#1c2530" };

let live = [];
const overlays = new Map();

function draw() {
  const curves = [...live, ...overlays.values()].filter(curve => curve.columns);
  const axis = text => ({ title: { text, standoff: 8 }, automargin: true, gridcolor: "#e7ebf0", zerolinecolor: "#b9c2cc", exponentformat: "power" });
  for (const [id, x, y, xTitle, yTitle] of [["volume", "t", "volume", "time t", "volume U"], ["expansion", "volume", "volume_dot", "volume U", "dU/dt"]]) {
    const traces = curves.map(({ columns, line }) => ({ x: columns[x], y: columns[y], line, mode: columns.t.length > 1 ? "lines" : "markers", hoverinfo: "x+y" }));
    Plotly.react(byId(id), traces, { xaxis: axis(xTitle), yaxis: axis(yTitle), margin: { l: 60, r: 10, t: 24, b: 44 }, showlegend: false, font: FONT }, CONFIG);
  }
  byId("legend").replaceChildren(...curves.map(({ name, line }) => {
    const sample = element("span");
    sample.style.borderTop = `3px ${BORDERS[line.dash]} ${line.color}`;
    return element("li", {}, sample, name);
  }));
}

/** Shows a preview's curves. With null, the last ones stay, faded. */
export function showLive(curves) {
  byId("charts").classList.toggle("stale", curves === null);
  if (curves === null) return;
  live = curves.map(({ name, columns }, i) => ({ name: name.replace("-", "–"), columns, line: { color: LIVE[i][0], dash: LIVE[i][1], width: LIVE[i][2] } }));
  draw();
}

export const isOverlaid = id => overlays.has(id);

export function removeOverlay(id) {
  if (overlays.delete(id)) draw();
}

export async function addOverlay(run) {
  const used = [...overlays.values()].map(curve => curve.line.color);
  const color = OVERLAID.find(free => !used.includes(free)) ?? OVERLAID[used.length % OVERLAID.length];
  const curve = { name: `${run.name} (${run.id.slice(-6)})`, line: { color, dash: "solid", width: 1.8 } };
  overlays.set(run.id, curve);
  try {
    const [header, ...lines] = (await (await request(`api/runs/${run.id}/files/trajectory.csv`)).text()).trimEnd().split("\n");
    const stride = Math.ceil(lines.length / MOST_ROWS);
    const rows = lines.filter((_, i) => i % stride === 0 || i === lines.length - 1).map(line => line.split(","));
    curve.columns = Object.fromEntries(header.split(",").map((name, i) => [name, rows.map(row => Number(row[i]))]));
  } catch (error) {
    overlays.delete(run.id);
    throw error;
  }
  draw();
}
