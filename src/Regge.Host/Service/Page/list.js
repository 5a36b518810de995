// The list of runs or of sweeps. Rows are changed in place, so that the keyboard's focus survives each refresh.
import { complain, json, recovered, request } from "./api.js";
import { closeDetail, openDetail } from "./detail.js";
import { announce, byId, element, latest, say } from "./dom.js";
import { warningsOf } from "./outcome.js";
import { keepOverlay, keptOverlays, removeOverlay } from "./overlays.js";

const PAGE = 8;

const isActive = run => run.state === "queued" || run.state === "running";

function entry(kind, first, refresh) {
  let run = first;
  const path = `api/${kind}s/${run.id}`;
  const act = work => () => work().catch(complain).finally(refresh);
  const overlay = element("input", { type: "checkbox", "aria-label": `Overlay ${run.name}` });
  const changeView = work => act(async () => {
    await work();
    announce("view-changed");
  });
  overlay.onchange = changeView(() => (overlay.checked ? keepOverlay(run.id) : removeOverlay(run.id)));
  const open = element("button", { className: "small open", "aria-label": `Open ${run.name}` }, "Open");
  open.onclick = changeView(() => {
    const opening = openDetail(`${kind}/${run.id}`);
    announce("view-changed");
    return opening;
  });
  const cancel = element("button", { className: "small cancel", "aria-label": `Cancel ${run.name}` }, "Cancel");
  const remove = element("button", { className: "small delete", "aria-label": `Delete ${run.name}` }, "Delete");
  cancel.onclick = act(() => request(`${path}/cancel`, { method: "POST" }));
  remove.onclick = changeView(async () => {
    if (!confirm(`Delete this ${kind} and its files?`)) return;
    await request(path, { method: "DELETE" });
    removeOverlay(run.id);
    closeDetail(`${kind}/${run.id}`);
  });

  const label = element("label", {}, overlay, " overlay");
  const state = element("span");
  const warned = element("span", { className: "warning" });
  const progress = element("progress", { "aria-label": "Progress" });
  const error = element("p", { className: "error" });
  const row = element("li", { id: `entry-${run.id}`, className: "entry" },
    label,
    element("div", { className: "title" }, element("span", { className: "name" }, run.name), " ", warned),
    element("span", { className: "hint", title: `Queued ${new Date(run.created).toLocaleString()}` }, run.id.slice(-6)),
    element("div", { className: "row" }, state, progress),
    element("div", { className: "row" }, open, cancel, remove),
    error);
  row.update = (now = run) => {
    run = now;
    const hadFocus = document.activeElement === cancel;
    say(state, run.state === "running" ? `running ${Math.floor(100 * run.progress)}%` : run.state);
    say(error, run.error ?? (run.waiting && `Waiting: ${run.waiting}`));
    const warnings = warningsOf(run.summary);
    say(warned, warnings.length === 0 ? "" : warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`);
    state.className = `state ${run.state}`;
    progress.value = run.progress;
    progress.hidden = run.state !== "running";
    overlay.checked = keptOverlays().includes(run.id);
    label.classList.toggle("unseen", kind !== "run" || run.state !== "succeeded");
    open.hidden = isActive(run);
    cancel.hidden = !isActive(run);
    if (hadFocus && cancel.hidden) remove.focus();
  };
  return row;
}

/** Fills the section for a kind and keeps it fresh. Returns a function that shows its newest page. */
export function watchList(kind) {
  let offset = 0;
  let total = 0;
  let timer;
  const list = element("ul");
  const range = element("span", { className: "hint" });
  const empty = element("p", { className: "hint" }, `None yet. “Queue ${kind}” stores one here, with its files.`);
  const turn = (text, step) => element("button", {
    className: "small",
    onclick() {
      if (offset + step >= 0 && offset + step < total) offset += step;
      refresh();
    },
  }, text);
  const [newer, older] = [turn("Newer", -PAGE), turn("Older", PAGE)];
  const pager = element("div", { className: "row", hidden: true }, range, newer, older);
  byId(`${kind}s`).append(element("div", { className: "row spread" }, element("h2", {}, kind === "run" ? "Runs" : "Sweeps"), pager), empty, list);

  function show(items) {
    const rows = items.map(run => byId(`entry-${run.id}`) ?? entry(kind, run, refresh));
    [...list.children].filter(row => !rows.includes(row)).forEach(row => row.remove());
    rows.forEach((row, i) => {
      if (list.children[i] !== row) list.insertBefore(row, list.children[i] ?? null);
      row.update(items[i]);
    });
    empty.hidden = total > 0;
    pager.hidden = total <= PAGE;
    newer.setAttribute("aria-disabled", offset === 0);
    older.setAttribute("aria-disabled", offset + PAGE >= total);
    say(range, `${offset + 1}–${offset + items.length} of ${total}`);
  }

  const refresh = latest(async () => {
    let busy = false;
    try {
      const page = await json(`api/${kind}s?offset=${offset}&limit=${PAGE}`);
      total = page.total;
      if (page.items.length === 0 && offset > 0) {
        offset = 0;
        busy = true;
      } else {
        show(page.items);
        busy = page.items.some(isActive);
      }
      recovered();
    } catch (error) {
      complain(error);
    }
    clearTimeout(timer);
    timer = setTimeout(refresh, busy ? 400 : 2500);
  });

  document.addEventListener("overlays-changed", () => [...list.children].forEach(row => row.update()));
  refresh();
  return () => {
    offset = 0;
    refresh();
  };
}
