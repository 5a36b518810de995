// Draws plotly figures in the page's style, and removes them.

const CONFIG = { responsive: true, displaylogo: false, modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"] };
const FONT = { family: "system-ui, sans-serif", color: "#1c2530" };

/** For each element that has a figure, its last drawing. */
const drawings = new WeakMap();

export function drawPlot(target, traces, layout) {
  const drawing = Plotly.react(target, traces, { showlegend: false, font: FONT, ...layout }, CONFIG);
  drawings.set(target, drawing);
  return drawing;
}

/** Plotly fails if a figure is purged while it is being drawn, so this waits. A figure that is drawn anew meanwhile stays. */
export function removePlot(target) {
  const drawing = drawings.get(target);
  drawing?.then(() => {
    if (drawings.get(target) !== drawing) return;
    drawings.delete(target);
    Plotly.purge(target);
  });
}

/** The palette for values in a range, and its two ends. If they have both signs it diverges from zero. */
export function palette(least, most) {
  const size = Math.max(-least, most);
  return least < 0 && most > 0 ? { colorscale: "RdBu", low: -size, high: size } : { colorscale: "Viridis", low: least, high: most };
}
