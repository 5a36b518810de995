// Elements are built from nodes and never from markup, so users' text stays text.

export const byId = id => document.getElementById(id);

/** An element with properties, attributes (those with a hyphen, and role) and children. */
export function element(tag, settings = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(settings)) {
    if (name.includes("-") || name === "role") made.setAttribute(name, value);
    else made[name] = value;
  }
  made.append(...children.filter(child => child || child === 0));
  return made;
}

/** Changes text only if it differs, so that a screen reader does not repeat it. */
export function say(target, text) {
  if (target.textContent !== (text ?? "")) target.textContent = text ?? "";
}

export const rounded = (value, digits = 4) => {
  const number = Number(Number(value).toPrecision(digits));
  return Math.abs(number) >= 1e7 ? number.toExponential().replace("+", "") : String(number);
};

/** Tells main.js of something that a user has done elsewhere on the page. */
export const announce = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));

/** Wraps slow work so that one call runs at a time, and calls made meanwhile become a single later one. */
export function latest(work) {
  let running = null;
  let again = false;
  return function call() {
    again = running !== null;
    running ??= work().finally(() => {
      running = null;
      if (again) call();
    });
    return running;
  };
}
