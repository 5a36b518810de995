// The live curves, with any stored runs laid over them. Names go in our own legend: plotly would read them as markup.
import { byId, element } from "./dom.js";
import { warningItems } from "./outcome.js";
import { drawPlot, removePlot } from "./plot.js";
import { UNIT_NAMES } from "./units.js";

const LIVE = [["#0b62a4", "solid", 2.6], ["#1c2530", "dot", 1.6], ["#d55e00", "dash", 1.6]];
const BORDERS = { solid: "solid", dot: "dotted", dash: "dashed" };
const LABELS = { t: "time t", volume: "volume U", volume_dot: "dU/dt" };

let live = [];
let stored = [];
let isStale = false;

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
function inView(curves, name) {
  const [lattice, ...others] = curves.map(curve => curve.columns);
  if (others.length === 0 || curves.some(curve => stored.includes(curve))) return undefined;
  const most = 3 * Math.max(Math.min(...lattice.volume), ...others.flatMap(other => other.volume));
  if (Math.max(...lattice.volume) <= 2 * most) return undefined;
  const values = [...lattice[name].filter((_, i) => lattice.volume[i] <= most), ...others.flatMap(other => other[name])]
    .map(value => value * (curves[0].units?.[name] ?? 1));
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return [low - 0.04 * (high - low), high + 0.04 * (high - low)];
}

/** Draws curves that all have units, or all have none, on a pair of charts. Each is scaled by its own units. */
function drawPair(pair, curves) {
  pair.hidden = curves.length === 0;
  const axis = name => ({
    title: { text: `${LABELS[name]} (${curves[0].units ? UNIT_NAMES[name] : "G = c = 1"})`, standoff: 8 },
    range: inView(curves, name),
    automargin: true,
    gridcolor: "#e7ebf0",
    zerolinecolor: "#b9c2cc",
    exponentformat: "power",
  });
  const scaled = (curve, name) => curve.columns[name].map(value => value * (curve.units?.[name] ?? 1));
  for (const [chart, x, y] of [[pair.children[0], "t", "volume"], [pair.children[1], "volume", "volume_dot"]]) {
    const traces = curves.map(curve => ({
      x: scaled(curve, x),
      y: scaled(curve, y),
      line: curve.line,
      opacity: isStale && live.includes(curve) ? 0.25 : 1,
      mode: curve.columns.marks ? "lines+markers" : curve.columns.t.length > 1 ? "lines" : "markers",
      marker: { size: curve.columns.marks, color: curve.line.color, opacity: 1, line: { width: 0 } },
      hoverinfo: "x+y",
    }));
    if (pair.hidden) removePlot(chart);
    else drawPlot(chart, traces, { xaxis: axis(x), yaxis: axis(y), margin: { l: 60, r: 10, t: 24, b: 44 } });
  }
}

function legendEntry({ name, line, remove }) {
  const sample = element("span");
  sample.style.borderTop = `3px ${BORDERS[line.dash]} ${line.color}`;
  const label = `Remove the overlay ${name}`;
  return element("li", {}, sample, name, remove && element("button", { className: "small", title: label, "aria-label": label, onclick: remove }, "×"));
}

/** Curves in Mpc and Gyr cannot share axes with curves that have no units, so those that are unlike the first have charts of their own. */
function draw() {
  const curves = [...live, ...stored];
  const isLikeFirst = curve => !curve.units === !curves[0].units;
  drawPair(byId("charts"), curves.filter(isLikeFirst));
  drawPair(byId("other-charts"), curves.filter(curve => !isLikeFirst(curve)));

  // An entry stays for as long as its curve does, so that its button keeps the focus.
  const [legend, entries] = [byId("legend"), curves.map(curve => (curve.entry ??= legendEntry(curve)))];
  [...legend.children].filter(entry => !entries.includes(entry)).forEach(entry => entry.remove());
  entries.forEach((entry, i) => legend.children[i] === entry || legend.insertBefore(entry, legend.children[i] ?? null));
}

/** Shows a preview's curves, in its units. With null, the last ones stay, faded. */
export function showLive(curves, units = null) {
  if (curves === null && isStale) return;
  isStale = curves === null;
  live = curves?.map(({ name, columns }, i) => ({
    name: name.replace("-", "–"),
    units,
    columns: i === 0 ? smooth(columns) : columns,
    line: { color: LIVE[i][0], dash: LIVE[i][1], width: LIVE[i][2] },
  })) ?? live;
  draw();
}

/** Shows stored runs. Each has a name, a color, units or null, columns, a caption, warnings, and a function that removes it. */
export function showStored(runs) {
  stored = runs.map(run => ({ ...run, columns: smooth(run.columns), line: { color: run.color, dash: "solid", width: 1.8 } }));
  draw();

  // Beside stored runs, each caption says whose it is.
  byId("live-subject").hidden = runs.length === 0;
  byId("overlay-outcomes").replaceChildren(...runs.map(run => element("li", {},
    element("p", { className: "hint" }, element("strong", {}, `${run.name}: `), run.caption),
    element("ul", { className: "warnings" }, ...warningItems(run.warnings)))));
}
