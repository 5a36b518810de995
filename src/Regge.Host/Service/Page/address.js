// The page's state in its address, so that reload, Back and a link all bring it back.
// It is in the fragment, which no server sees: #preset=…&scenario=…&over=…&from=run/ID&inputs=run/ID&overlays=ID,ID&open=run/ID

/** Edits that follow one another within this many milliseconds are one step for Back. */
const PAUSE = 1500;

/** Browsers refuse an address that changes as fast as a slider moves. So beyond this many changes in 10 s, each waits for those that follow it. */
const PROMPT_CHANGES = 40;

let changes = [];
let lastEdit = -Infinity;
let pending = null;
let timer;

export function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const stored = name => /^(run|sweep)\/[0-9a-f]{32}$/.exec(given.get(name))?.[0] ?? null;
  return {
    preset: given.get("preset"),
    scenario: given.get("scenario"),
    over: given.get("over"),
    from: stored("from"),
    inputs: stored("inputs"),
    overlays: (given.get("overlays") ?? "").split(",").filter(id => /^[0-9a-f]{32}$/.test(id)).slice(0, 24),
    open: stored("open"),
  };
}

function flush() {
  clearTimeout(timer);
  if (pending !== null) history.replaceState(null, "", pending);
  pending = null;
}

/** Records a state. Its step for Back is "new", the "same" as the last, or an "edit", which joins the last if that was one too. */
export function writeAddress(state, step) {
  const address = `#${new URLSearchParams(Object.entries(state).filter(([, value]) => value !== null && value.length !== 0 || value === ""))}`;
  const now = performance.now();
  const goesOn = step === "same" || (step === "edit" && now - lastEdit < PAUSE);
  lastEdit = step === "edit" ? now : -Infinity;
  if (goesOn) {
    changes = [...changes.filter(time => now - time < 10_000), now];
    if (pending === null) timer = setTimeout(flush, 350);
    pending = address;
    if (step === "same" || changes.length <= PROMPT_CHANGES) flush();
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
