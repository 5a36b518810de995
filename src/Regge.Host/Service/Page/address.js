// The page's state in its address, so that reload, Back and a link all bring it back.
// It is in the fragment, which no server sees: #preset=…&scenario=…&overlays=ID,ID&open=run/ID

/** Edits that follow one another within this many milliseconds are one step for Back. */
const PAUSE = 1500;

let lastEdit = -Infinity;
let pending = null;
let timer;

export function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  return {
    preset: given.get("preset"),
    scenario: given.get("scenario"),
    overlays: (given.get("overlays") ?? "").split(",").filter(id => /^[0-9a-f]{32}$/.test(id)).slice(0, 24),
    open: /^(run|sweep)\/[0-9a-f]{32}$/.exec(given.get("open"))?.[0] ?? null,
  };
}

function flush() {
  clearTimeout(timer);
  if (pending !== null) history.replaceState(null, "", pending);
  pending = null;
}

/** Records a state as a new step, or as part of the last one if both are edits. */
export function writeAddress(state, isEdit) {
  const address = `#${new URLSearchParams(Object.entries(state).filter(([, value]) => value !== null && value.length !== 0 || value === ""))}`;
  const goesOn = isEdit && performance.now() - lastEdit < PAUSE;
  lastEdit = isEdit ? performance.now() : -Infinity;
  if (goesOn) {
    // Browsers refuse an address that changes as fast as a slider moves.
    if (pending === null) timer = setTimeout(flush, 350);
    pending = address;
    return;
  }
  flush();
  if (address !== location.hash) history.pushState(null, "", address);
}

export function onAddressChange(restore) {
  addEventListener("popstate", () => {
    pending = null;
    lastEdit = -Infinity;
    restore();
  });
}
