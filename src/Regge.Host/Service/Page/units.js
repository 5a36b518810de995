// Mpc and Gyr, for a scenario that gives its unit of mass.

let solar;

export function knowUnits(declared) {
  solar = declared;
}

/** What a time, a volume and a volume's rate of 1 are, for a mass_unit; null without one. */
export function unitsOf(massUnit) {
  const [mpc, gyr] = [solar.mpc * Number(massUnit), solar.gyr * Number(massUnit)];
  return mpc > 0 ? { t: gyr, volume: mpc ** 3, volume_dot: mpc ** 3 / gyr } : null;
}

/** The units of a stored run, from its scenario.yaml or its cosmology. */
export const unitsIn = (yaml, summary) => unitsOf(summary?.cosmology?.mass_unit ?? /^mass_unit: (.*)$/m.exec(yaml)?.[1]);

export const UNIT_NAMES = { t: "Gyr", volume: "Mpc³", volume_dot: "Mpc³/Gyr" };
