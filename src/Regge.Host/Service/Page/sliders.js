// Sliders for the keys that are worth dragging. Each edits the scenario, as a field does.
import { byId, element, rounded } from "./dom.js";

/** A field's number, which may be written as a fraction. */
function number(text) {
  const [top, bottom = 1] = String(text).split("/");
  return Number(top) / Number(bottom);
}

function massSlider(values, name, value) {
  return { id: "mass", label: name === "total" ? "Total mass" : "Each mass", value, min: 0.01, max: 5, step: 0.01, set: text => (values[name] = text) };
}

/** Masses given one by one would need their count at each place, so only a total can be moved. */
function placeSlider(scenario, set) {
  const distances = scenario.declaration.distances[scenario.value("lattice")];
  const value = set.at === "point" ? number(set.distance) : distances[set.at];
  return {
    id: "place",
    label: "Masses' place v",
    title: "The distance from a cell's centre, over the edge length; a vertex is at the far end.",
    value,
    min: 0,
    max: Math.floor(distances.vertices * 500) / 500,
    step: 0.002,
    fixed: true,
    set: text => Object.assign(set, { at: "point", distance: text, barycentric: "" }),
  };
}

function wanted(scenario) {
  const declared = scenario.declaration.sliders[scenario.model].map(({ key, ...range }) => (
    { ...range, id: key, value: number(scenario.value(key)), set: text => (scenario.keys[key] = text) }));
  const set = scenario.takes("masses") ? scenario.masses[0] : undefined;
  const amount = ["total", "mass"].find(name => set?.[name]);
  const movable = amount === "total" && scenario.keysOf({ at: "point" }).some(key => key.name === "distance");
  return [
    amount && massSlider(set, amount, number(set[amount])),
    ...declared,
    movable && placeSlider(scenario, set),
  ].filter(slider => slider && Number.isFinite(slider.value));
}

export function drawSliders(scenario, moved) {
  byId("sliders").replaceChildren(...wanted(scenario).map(({ id, label, title = "", value, min, max, step, fixed, set }) => {
    // The range grows to hold a value that was typed.
    const range = fixed ? { min, max } : { min: value < min ? (value < 0 ? 2 * value : 0) : min, max: value > max ? 2 * value : max };
    const output = element("output", { "aria-hidden": true }, rounded(value));
    const input = element("input", { id: `slide-${id}`, type: "range", title, ...range, step, value });
    input.oninput = () => {
      output.textContent = rounded(input.value);
      set(input.value);
      moved();
    };
    return element("div", { className: "slider" }, element("label", { htmlFor: input.id }, label), output, input);
  }));
}
