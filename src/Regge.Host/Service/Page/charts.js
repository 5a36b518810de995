// The live curves, with any stored runs laid over them. Names go in our own legend: plotly would read them as markup.
import { json, text } from "./api.js";
import { outcome } from "./detail.js";
import { byId, element } from "./dom.js";
import { UNIT_NAMES, unitsIn } from "./units.js";

const LIVE = [["#0b62a4", "solid", 2.6], ["#1c2530", "dot", 1.6], ["#d55e00", "dash", 1.6]];
const OVERLAID = ["#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a4fb5", "#8c6d31"];
const BORDERS = { solid: "solid", dot: "dotted", dash: "dashed" };
const MOST_ROWS = 2000;

export const CONFIG = { responsive: true, displaylogo: false, modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"] };
export const FONT = { family: "system-ui, sans-serif", color: "#1c2530" };

const LABELS = { t: "time t", volume: "volume U", volume_dot: "dU/dt" };

let live = [];
let units = null;
const overlays = new Map();

/**
 * Few rows become a smooth curve: the volume by the exact slope that each row has, and that slope by its neighbours.
 * Between two rows it stays between their values. `marks` is the size of each point's dot, which only a row has.
 */
function smooth({ t, volume, volume_dot }) {
  const last = t.length - 1;
  if (last > 200) return { t, volume, volume_dot };
  const size = last > 60 ? 3.5 : 5.5;
  if (last < 4) return { t, volume, volume_dot, marks: t.map(() => size) };
  const chord = (values, i) => (values[Math.min(last, i + 1)] - values[Math.max(0, i - 1)]) / (t[Math.min(last, i + 1)] - t[Math.max(0, i - 1)]);
  const cubic = (values, slopes) => [...t.slice(1).flatMap((end, i) => {
    // A cubic is monotone if the slope at each end is from 0 to 3 times the chord's.
    const rise = values[i + 1] - values[i];
    const [a, b] = [slopes[i], slopes[i + 1]].map(slope => Math.min(Math.max(slope * (end - t[i]) / rise || 0, 0), 3));
    return Array.from({ length: 8 }, (_, k) => k / 8).map(s => values[i] + rise * s * (s * (3 - 2 * s) + (1 - s) * ((1 - s) * a - s * b)));
  }), values[last]];
  const times = cubic(t, t.map(() => 1));
  const marks = times.map((_, k) => (k % 8 === 0 ? size : 0));
  return { t: times, volume: cubic(volume, volume_dot), volume_dot: cubic(volume_dot, t.map((_, i) => chord(volume_dot, i))), marks };
}

/** A lattice that grows without bound would leave its counterparts as a speck. Then only this range of a column is shown. */
function inView(name) {
  const [lattice, ...others] = live.map(curve => curve.columns);
  if (others.length === 0 || overlays.size > 0) return undefined;
  const most = 3 * Math.max(Math.min(...lattice.volume), ...others.flatMap(other => other.volume));
  if (Math.max(...lattice.volume) <= 2 * most) return undefined;
  const values = [...lattice[name].filter((_, i) => lattice.volume[i] <= most), ...others.flatMap(other => other[name])].map(value => value * (units?.[name] ?? 1));
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return [low - 0.04 * (high - low), high + 0.04 * (high - low)];
}

function draw() {
  const curves = [...live, ...overlays.values()].filter(curve => curve.columns);
  const axis = name => ({
    title: { text: units ? `${LABELS[name]} (${UNIT_NAMES[name]})` : LABELS[name], standoff: 8 },
    range: inView(name),
    automargin: true,
    gridcolor: "#e7ebf0",
    zerolinecolor: "#b9c2cc",
    exponentformat: "power",
  });
  const scaled = (curve, name) => curve.columns[name].map(value => value * (units ? (curve.units ?? units)[name] : 1));
  for (const [id, x, y] of [["volume", "t", "volume"], ["expansion", "volume", "volume_dot"]]) {
    const traces = curves.map(curve => ({
      x: scaled(curve, x),
      y: scaled(curve, y),
      line: curve.line,
      mode: curve.columns.marks ? "lines+markers" : curve.columns.t.length > 1 ? "lines" : "markers",
      marker: { size: curve.columns.marks, color: curve.line.color, opacity: 1, line: { width: 0 } },
      hoverinfo: "x+y",
    }));
    Plotly.react(byId(id), traces, { xaxis: axis(x), yaxis: axis(y), margin: { l: 60, r: 10, t: 24, b: 44 }, showlegend: false, font: FONT }, CONFIG);
  }
  byId("legend").replaceChildren(...curves.map(({ name, line }) => {
    const sample = element("span");
    sample.style.borderTop = `3px ${BORDERS[line.dash]} ${line.color}`;
    return element("li", {}, sample, name);
  }));

  // Beside stored runs, each caption says whose it is.
  byId("live-subject").hidden = overlays.size === 0;
  byId("overlay-outcomes").replaceChildren(...[...overlays.values()].filter(curve => curve.columns)
    .map(curve => element("li", { className: "hint" }, element("strong", {}, `${curve.name}: `), curve.caption)));
}

/** Shows a preview's curves, in its units. With null, the last ones stay, faded. */
export function showLive(curves, given = null) {
  byId("charts").classList.toggle("stale", curves === null);
  if (curves === null) return;
  units = given;
  live = curves.map(({ name, columns }, i) => (
    { name: name.replace("-", "–"), columns: i === 0 ? smooth(columns) : columns, line: { color: LIVE[i][0], dash: LIVE[i][1], width: LIVE[i][2] } }));
  draw();
}

export const overlaid = () => [...overlays.keys()];

export function removeOverlay(id) {
  if (overlays.delete(id)) draw();
}

export async function addOverlay(id) {
  if (overlays.has(id)) return;
  const used = [...overlays.values()].map(curve => curve.line.color);
  const color = OVERLAID.find(free => !used.includes(free)) ?? OVERLAID[used.length % OVERLAID.length];
  const curve = { line: { color, dash: "solid", width: 1.8 } };
  overlays.set(id, curve);
  try {
    const path = `api/runs/${id}`;
    const [run, yaml, table] = await Promise.all([json(path), text(`${path}/files/scenario.yaml`), text(`${path}/files/trajectory.csv`)]);
    const [header, ...lines] = table.trimEnd().split("\n");
    const stride = Math.ceil(lines.length / MOST_ROWS);
    const rows = lines.filter((_, i) => i % stride === 0 || i === lines.length - 1).map(line => line.split(","));
    const columns = Object.fromEntries(header.split(",").map((name, i) => [name, rows.map(row => Number(row[i]))]));
    Object.assign(curve, { name: `${run.name} (${id.slice(-6)})`, units: unitsIn(yaml, run.summary), columns: smooth(columns) });
    curve.caption = outcome(run.summary, curve.units);
  } catch (error) {
    overlays.delete(id);
    throw error;
  }
  draw();
}
