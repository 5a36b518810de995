// The input files that are sent with the scenario: those that the user has chosen, and those of a stored run.
import { complain, json, request } from "./api.js";

let chosen = new Map();
let stored = new Map();

/** The run or sweep that keeps the stored ones, as "run/ID". With it in the address, a reload or a link brings them back. */
let source = null;
let fetching = Promise.resolve();

export const inputSource = () => source;

export const inputsAtHand = () => [...new Map([...stored, ...chosen]).values()];

/** The files, once any that are being fetched have come. */
export async function inputs() {
  for (let awaited; awaited !== fetching;) await (awaited = fetching);
  return inputsAtHand();
}

/** Puts the files of a run or a sweep, or none for null, in the place of the stored ones. */
export function useInputsOf(which) {
  if (which === source) return;
  [source, stored] = [which, new Map()];
  const path = `api/${which?.replace("/", "s/")}`;
  const read = async ({ name }) => [name, new File([await (await request(`${path}/input?${new URLSearchParams({ name })}`)).blob()], name)];
  const own = (fetching = (async () => {
    const files = which === null ? [] : await Promise.all((await json(`${path}/submission`)).files.map(read));
    if (source !== which) return;
    stored = new Map(files);
    stored.forEach((_, name) => chosen.delete(name));
  })().catch(error => {
    if (fetching === own) source = null;
    complain(new Error(`The input files were not fetched: ${error.message}`));
  }));
}

/** Notes that a run or a sweep has been stored with some files. */
export function inputsStored(which, files) {
  const now = inputsAtHand();
  if (files.length === 0 || now.length !== files.length || !now.every(file => files.includes(file))) return;
  [source, stored, chosen] = [which, new Map(files.map(file => [file.name, file])), new Map()];
}

export function removeInput(name) {
  // The source would bring the old file back at a reload, so it is given up.
  if (stored.has(name)) [source, chosen, stored] = [null, new Map([...stored, ...chosen]), new Map()];
  chosen.delete(name);
}

export function addInput(file) {
  removeInput(file.name);
  chosen.set(file.name, file);
}
