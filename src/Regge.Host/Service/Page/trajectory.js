// A stored run's trajectory.csv.
import { text } from "./api.js";

/** Its columns by name. A longer table is thinned to about `most` rows, and keeps its last. */
export async function trajectory(id, most = Infinity) {
  const [header, ...lines] = (await text(`api/runs/${id}/files/trajectory.csv`)).trimEnd().split("\n");
  const stride = Math.max(1, Math.ceil(lines.length / most));
  const rows = lines.filter((_, i) => i % stride === 0 || i === lines.length - 1).map(line => line.split(","));
  return Object.fromEntries(header.split(",").map((name, i) => [name, rows.map(row => Number(row[i]))]));
}
