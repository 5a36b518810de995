// A run's summary in words.
import { element, rounded } from "./dom.js";
import { UNIT_NAMES } from "./units.js";

/** A cosmological box in a few sentences. */
function cosmos({ cosmology: { size: side, sigma_8: sigma, departure, halos, grouped }, start, end }) {
  const beyond = name => (departure[name] - departure[`even_${name}`]).toExponential(1);
  const box = `A box of ${rounded(side)} Mpc/h with σ₈ = ${rounded(sigma, 4)}, from z = ${rounded(start.z)} to z = ${rounded(end.z)}.`;
  if (halos !== undefined) return `${box} Halos of 20 particles or more on its last row: ${halos}, with ${rounded(100 * grouped, 3)}% of the mass.`;
  return box + (!departure ? "" : (
    ` At z = ${rounded(departure.z)} it differs from even dust on the same cells by ${beyond("volume")} of the volume and ${beyond("hubble")} of H.`
    + " Only that can be backreaction, and regge converge should confirm it."));
}

/** What an astronomer in a box would conclude. */
function fitted(summary) {
  const beside = (label, name) => Number.isFinite(summary[`${name}_fit`]) && `${label} = ${rounded(summary[`${name}_fit`], 4)}`
    + (Number.isFinite(summary[`${name}_fit_error`]) ? ` ± ${rounded(summary[`${name}_fit_error`], 2)}` : "")
    + ` (truly ${rounded(summary[`${name}_true`], 4)})`;
  const found = [beside("H₀", "hubble"), beside("Ω_Λ", "omega_lambda")].filter(Boolean);
  return found.length > 0 && `The observer fits ${found.join(" and ")}. Those errors are the uneven sky's, and leave out the mesh's.`;
}

/** A run's summary in a sentence or two. */
export function outcome(summary, units) {
  const { history, start, end, time_symmetry: rest } = summary;
  const shown = (row, name) => (units ? `${rounded(row[name] * units[name])} ${UNIT_NAMES[name]}` : rounded(row[name]));
  const span = start.t === end.t ? "one slice" : `from t = ${shown(start, "t")} (${start.reason}) to t = ${shown(end, "t")} (${end.reason})`;
  const fits = ["affine", "thin", "wide"].filter(beam => Number.isFinite(summary[`omega_lambda_${beam}`]));
  return [
    `${history[0].toUpperCase()}${history.slice(1)}, ${span}.`,
    summary.cosmology && cosmos(summary),
    rest && `The volume at time symmetry is ${shown(rest, "volume")}.`,
    Number.isFinite(summary.z_scatter) && `Over the sky, the redshift scatters by ${rounded(summary.z_scatter, 2)} of 1 + z.`,
    fits.length > 0 && `The apparent Ω_Λ is ${fits.map(beam => `${summary[`omega_lambda_${beam}`].toFixed(2)} by the ${beam} distance`).join(", ")}.`,
    summary.distances,
    fitted(summary),
  ].filter(Boolean).join(" ");
}

export const warningsOf = summary => (summary?.warnings ?? []).map(warning => warning.message);

/** Warnings as the items of a list. */
export const warningItems = messages => messages.map(message => element("li", { className: "warning" }, element("strong", {}, "Warning: "), message));
