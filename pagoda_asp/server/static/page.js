// The editor, and the address that holds the page's state.
import { showAnswers } from "./answers.js";
import { showClasses, showResource } from "./browse.js";
import { addressWith, byId, call, element, number, showError } from "./common.js";
import { hideNames } from "./completion.js";
import { showSettlement } from "./settlement.js";

let running = null;
let lastAsked = null;

const currentRequest = () => ({ query: byId("query").value, semantics: byId("semantics").value });

async function showEncoding() {
  if (!byId("encodings").open) return;
  const stage = byId("stage").value;
  const text = await call("encode", { ...currentRequest(), stage }).then((reply) => reply.program, (error) => error.message);
  if (stage === byId("stage").value) byId("program").textContent = text;
}

async function ask(request, start = 0) {
  running?.abort();
  const mine = running = new AbortController();
  lastAsked = request;
  byId("run").disabled = byId("error").hidden = byId("answers").hidden = byId("settled").hidden = true;
  byId("cancel").hidden = false;
  try {
    const result = await call("query", { ...request, start }, mine.signal);
    showAnswers(result, request, (row) => ask(request, row));
    showSettlement(result);
    byId("answers").hidden = byId("settled").hidden = false;
    showEncoding();
  } catch (error) {
    if (mine === running) showError(error);
  }
  if (mine !== running) return;
  byId("run").disabled = false;
  byId("cancel").hidden = true;
}

function go(changes) {
  history.pushState(null, "", addressWith(changes));
  followAddress();
}

function run(event) {
  event.preventDefault();
  hideNames();
  lastAsked = null;
  go({ ...currentRequest(), resource: "" });
}

function followAddress() {
  const { query, semantics = "graph", resource } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  if (query && (query !== lastAsked?.query || semantics !== lastAsked.semantics)) {
    byId("query").value = query;
    byId("semantics").value = semantics;
    ask({ query, semantics });
  }
  showResource(resource ?? null);
}

byId("editor").onsubmit = run;
byId("cancel").onclick = () => running.abort();
byId("close").onclick = () => go({ resource: "" });
byId("query").onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run(event);
};
byId("examples").onchange = (event) => {
  if (!event.target.value) return;
  byId("query").value = event.target.value;
  run(event);
};
byId("encodings").ontoggle = byId("stage").onchange = showEncoding;
byId("classes").ontoggle = showClasses;
document.onclick = (event) => {
  const term = event.target.dataset?.term;
  if (!term || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go({ resource: term });
};
window.onpopstate = followAddress;

followAddress();
call("about").then(({ files, triples, examples }) => {
  const more = files.length > 3 ? ` and ${files.length - 3} more` : "";
  byId("loaded").textContent = `${number(triples)} triples from ${files.slice(0, 3).join(", ")}${more}`;
  byId("examples").append(...Object.entries(examples).map(([label, value]) => element("option", label, { value })));
  byId("query").value ||= Object.values(examples)[0];
}, showError);
