// The stored runs that are laid over the live curves: those that the user keeps there, and the one that is open.
import { json, text } from "./api.js";
import { showStored } from "./charts.js";
import { announce } from "./dom.js";
import { outcome, warningsOf } from "./outcome.js";
import { trajectory } from "./trajectory.js";
import { unitsIn } from "./units.js";

const COLOURS = ["#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a4fb5", "#8c6d31"];
const MOST_ROWS = 2000;

const curves = new Map();
const kept = new Set();
let open = null;

export const keptOverlays = () => [...kept];

function draw() {
  [...curves.keys()].filter(id => id !== open && !kept.has(id)).forEach(id => curves.delete(id));
  showStored([...curves.values()].filter(curve => curve.columns));
  announce("overlays-changed");
}

export function removeOverlay(id) {
  kept.delete(id);
  if (open === id) open = null;
  draw();
}

async function read(id) {
  if (curves.has(id)) return;
  const used = [...curves.values()].map(curve => curve.color);
  const curve = { color: COLOURS.find(free => !used.includes(free)) ?? COLOURS[used.length % COLOURS.length] };
  curve.remove = () => {
    removeOverlay(id);
    announce("view-changed");
  };
  curves.set(id, curve);
  try {
    const path = `api/runs/${id}`;
    const [{ name, summary }, yaml, columns] = await Promise.all([json(path), text(`${path}/files/scenario.yaml`), trajectory(id, MOST_ROWS)]);
    const units = unitsIn(yaml, summary);
    Object.assign(curve, { name: `${name} (${id.slice(-6)})`, units, columns, caption: outcome(summary, units), warnings: warningsOf(summary) });
  } catch (error) {
    removeOverlay(id);
    throw error;
  }
  draw();
}

export function keepOverlay(id) {
  kept.add(id);
  return read(id);
}

/** Shows the run that is open in the place of the last one, or none for null. */
export async function overlayOpenRun(id) {
  if (id === open) return;
  open = id;
  draw();
  if (id !== null) await read(id);
}
