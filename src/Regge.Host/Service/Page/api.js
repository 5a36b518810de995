// Requests to the host, with the token if it needs one.
import { byId, element, say } from "./dom.js";

const TOKEN = "regge-token";

/** A refusal, with the problem details that the host sent. */
export class Problem extends Error {
  constructor(details) {
    super(details.detail);
    this.details = details;
  }
}

/** Whether a problem lies with the host and not the request, so that it may pass. */
export const isPassing = problem => [0, 429, 502, 503, 504].includes(problem.details?.status);

/** An Idempotency-Key. crypto.randomUUID would need HTTPS. */
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

let login = null;

function askForToken() {
  login ??= new Promise(resolve => {
    say(byId("token-error"), sessionStorage.getItem(TOKEN) === null ? "" : "That is not this host's token.");
    byId("login").hidden = false;
    byId("token").focus();
    byId("token").oninput = () => say(byId("token-error"), "");
    byId("login").onsubmit = event => {
      event.preventDefault();
      sessionStorage.setItem(TOKEN, byId("token").value.trim().replace(/[^ -~]/g, "?"));
      byId("token").value = "";
      byId("login").hidden = true;
      login = null;
      resolve();
    };
  });
  return login;
}

export async function request(path, options = {}) {
  const token = sessionStorage.getItem(TOKEN);
  const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(path, { ...options, headers }).catch(() => {
    const files = options.body instanceof FormData ? " If an input file has changed, choose it again." : "";
    throw new Problem({ status: 0, detail: `The host does not answer.${files}` });
  });
  if (response.status === 401) {
    await askForToken();
    return request(path, options);
  }
  if (response.ok) return response;
  throw new Problem(await response.json().catch(() => ({ status: response.status, detail: `The host answered ${response.status}.` })));
}

export const json = async (path, options) => (await request(path, options)).json();

export const text = async path => (await request(path)).text();

/** Posts a scenario: as YAML alone, or as a form with input files and a sweep's keys. */
export function post(path, yaml, files, over = [], options = {}) {
  if (files.length + over.length === 0) {
    return json(path, { ...options, method: "POST", headers: { ...options.headers, "Content-Type": "application/yaml" }, body: yaml });
  }
  const body = new FormData();
  body.append("scenario", yaml);
  over.forEach(key => body.append("over", key));
  files.forEach(file => body.append("files", file));
  return json(path, { ...options, method: "POST", body });
}

/** Shows why an action failed: for a while, or until a host that was silent answers again. */
export function complain(error) {
  say(byId("trouble"), error.message);
  byId("trouble").dataset.until = error.details?.status === 0 ? 0 : Date.now() + 6000;
}

/** Takes down the last complaint, once it has been up long enough to read. */
export function recovered() {
  if (!(Date.now() < Number(byId("trouble").dataset.until))) say(byId("trouble"), "");
}

/** A link cannot carry a header, so with a token the page fetches the file itself. */
export function downloadable(link, name) {
  link.addEventListener("click", event => {
    if (sessionStorage.getItem(TOKEN) === null) return;
    event.preventDefault();
    request(link.href).then(response => response.blob()).then(blob => {
      const href = URL.createObjectURL(blob);
      element("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    }).catch(complain);
  });
  return link;
}
