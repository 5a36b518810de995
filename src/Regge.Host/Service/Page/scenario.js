// The scenario as the form holds it: text for each key, and for each key of each set of masses.
import { groupToFlow, toFlow } from "./flow.js";

export class Scenario {
  keys = {};
  masses = [];

  /** The dotted key on each line of the last YAML written, to place an error that names only a line. */
  lines = [];

  constructor(declaration) {
    this.declaration = declaration;
  }

  get model() {
    return this.keys.model || Object.keys(this.declaration.sliders)[0];
  }

  /** The keys that this model takes, less any whose place a given key has taken. */
  get topKeys() {
    const taken = this.declaration.keys.filter(key => this.model in key.defaults);
    const superseded = taken.flatMap(key => (this.keys[key.name]?.trim() ? key.supersedes_in[this.model] : []));
    return taken.filter(key => !superseded.includes(key.name));
  }

  /** The keys that a set takes, in this model and at its place. */
  keysOf(set) {
    return this.declaration.set_keys.filter(key => this.model in key.defaults && (key.places.length === 0 || key.places.includes(set.at)));
  }

  /** The keys with which this model's lattice may be given instead of by name. */
  get latticeForms() {
    return this.topKeys.find(key => key.kind === "lattice")?.forms[this.model] ?? [];
  }

  takes(name) {
    return this.topKeys.some(key => key.name === name);
  }

  /** A key's text, or else its default. */
  value(name) {
    return this.keys[name] || this.topKeys.find(key => key.name === name)?.defaults[this.model];
  }

  /** After a change of model, drops the choices that the new one does not have. */
  fitModel() {
    const lacks = (key, value) => key.choices[this.model].length > 0 && !key.choices[this.model].includes(value);
    for (const key of this.topKeys) {
      const form = /^\{(\w+):/.exec(this.keys[key.name] ?? "")?.[1];
      if (lacks(key, this.keys[key.name]) && !key.forms[this.model].includes(form)) delete this.keys[key.name];
    }
    const at = this.declaration.set_keys.find(key => key.name === "at");
    for (const set of this.takes("masses") ? this.masses : []) {
      if (lacks(at, set.at)) set.at = "cells";
    }
  }

  toYaml() {
    const lines = [];
    const add = (indent, path, key, text) => {
      const value = key.kind === "group" ? groupToFlow(text, key.parts[this.model]) : toFlow(key.kind, text);
      lines.push([path, `${indent}${key.name}: ${value}`]);
    };
    for (const key of this.topKeys) {
      if (key.kind !== "sets") {
        if (this.keys[key.name]?.trim()) add("", key.name, key, this.keys[key.name]);
        continue;
      }
      lines.push(["masses", this.masses.length > 0 ? "masses:" : "masses: []"]);
      this.masses.forEach((set, index) => this.keysOf(set)
        .filter(inner => set[inner.name]?.trim())
        .forEach((inner, nth) => add(nth === 0 ? "  - " : "    ", `masses.${index}.${inner.name}`, inner, set[inner.name])));
    }
    this.lines = lines.map(([path]) => path);
    return lines.map(([, text]) => text + "\n").join("");
  }
}
