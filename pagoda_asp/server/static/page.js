// Whatever comes from the server is put into the page as text, never as HTML.
"use strict";

const STAGES = { solver: "Solver", summary: "Summary", hermit: "HermiT" };
const byId = (id) => document.getElementById(id);
const number = (n) => n.toLocaleString("en");

function element(tag, content = [], properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...[content].flat());
  return made;
}

async function call(route, request) {
  const reply = await fetch(`page/${route}`, request && { method: "POST", body: JSON.stringify(request) });
  if (!reply.ok) throw new Error(await reply.text());
  return reply.json();
}

function currentRequest() {
  const semantics = byId("semantics").value;
  return { query: byId("query").value, ...(semantics && { semantics }) };
}

function showError(error) {
  byId("error").textContent = error.message;
  byId("error").hidden = false;
}

function showSettlement(result) {
  const known = result.upper !== null;
  const proved = result.answers - result.lower;
  const refuted = known ? Math.max(0, result.upper - result.answers - result.undecided) : 0;
  const parts = [
    ["lower", result.lower, "in the lower bound"],
    ["proved", proved, "proved"],
    ["undecided", result.undecided, "undecided"],
    ["refuted", refuted, "refuted"],
  ].filter(([, count]) => count > 0);
  byId("bar").replaceChildren(...parts.map(([className, count, label]) => {
    const segment = element("span", `${number(count)} ${label}`, { className });
    segment.style.flexGrow = count;
    return segment;
  }));
  byId("bar").setAttribute("aria-label", result.summary);
  byId("lower").textContent = `lower bound ${number(result.lower)}`;
  byId("gap").textContent = known ? `gap ${number(result.upper - result.lower)}` : "";
  byId("upper").textContent = `upper bound ${known ? number(result.upper) : "unknown"}`;
  const rows = [["Bounds", number(result.lower), known ? "all others" : "none"]];
  for (const [stage, label] of Object.entries(STAGES)) {
    const step = result.steps[stage];
    if (step) rows.push([label, number(step.proved), number(step.refuted)]);
  }
  byId("stages").tBodies[0].replaceChildren(...rows.map((row) => element("tr", row.map((cell) => element("td", cell)))));
  const fragment = `The gap was checked on ${number(result.fragment_facts)} facts and ${number(result.fragment_rules)} rules. `;
  byId("fragment").textContent = `${result.fragment_facts ? fragment : ""}It took ${result.seconds.toFixed(2)} s.`;
}

async function toggleWhy(line, request, answer) {
  if (line.nextElementSibling?.className === "why") return line.nextElementSibling.remove();
  const cell = element("td", "Looking for a justification…", { colSpan: line.cells.length });
  line.after(element("tr", cell, { className: "why" }));
  try {
    const why = await call("explain", { ...request, answer });
    const statements = why.statements.map(({ text, file }) =>
      element("li", [element("code", text), element("span", file, { className: "note" })]));
    cell.replaceChildren(element("p", [why.summary, ...why.reasons].join(" ")), element("ul", statements));
  } catch (error) {
    cell.replaceChildren(error.message);
  }
}

function showAnswers(result, request) {
  byId("summary").textContent = result.summary;
  byId("summary").className = result.complete ? "" : "incomplete";
  byId("notes").replaceChildren(...[...result.reasons, ...result.warnings].map((note) => element("li", note)));
  const isAsk = result.form === "ASK";
  const truth = result.answers ? "true" : result.complete ? "false" : "not proved";
  const headings = isAsk ? ["result"] : result.variables.map((name) => `?${name}`);
  byId("results").tHead.replaceChildren(element("tr", [...headings, ""].map((text) => element("th", text))));
  byId("results").tBodies[0].replaceChildren(...(isAsk ? [[]] : result.rows).map((row) => {
    const cells = isAsk ? [element("td", truth)] : row.map(({ term, text }) => element("td", text, { title: term ?? "" }));
    const why = element("button", "why?", { type: "button" });
    const line = element("tr", [...cells, element("td", result.form === "CONSTRUCT" ? [] : why)]);
    why.onclick = () => toggleWhy(line, request, row.map(({ term }) => term));
    return line;
  }));
  byId("more").textContent = result.answers > result.rows.length
    ? `These are the first ${number(result.rows.length)}. The endpoint at /sparql returns all.` : "";
}

async function showEncoding() {
  if (!byId("encodings").open) return;
  const stage = byId("stage").value;
  const text = await call("encode", { ...currentRequest(), stage }).then((reply) => reply.program, (error) => error.message);
  if (stage === byId("stage").value) byId("program").textContent = text;
}

async function run(event) {
  event.preventDefault();
  if (byId("run").disabled) return;
  const request = currentRequest();
  byId("run").disabled = byId("error").hidden = byId("answers").hidden = byId("settled").hidden = true;
  try {
    const result = await call("query", request);
    showAnswers(result, request);
    showSettlement(result);
    byId("answers").hidden = byId("settled").hidden = false;
    showEncoding();
  } catch (error) {
    showError(error);
  } finally {
    byId("run").disabled = false;
  }
}

byId("editor").onsubmit = run;
byId("query").onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run(event);
};
byId("examples").onchange = (event) => {
  if (!event.target.value) return;
  byId("query").value = event.target.value;
  run(event);
};
byId("encodings").ontoggle = byId("stage").onchange = showEncoding;

call("about").then(({ files, triples, examples }) => {
  const more = files.length > 3 ? ` and ${files.length - 3} more` : "";
  byId("loaded").textContent = `${number(triples)} triples from ${files.slice(0, 3).join(", ")}${more}`;
  byId("examples").append(...Object.entries(examples).map(([label, value]) => element("option", label, { value })));
  byId("query").value ||= Object.values(examples)[0];
}, showError);
