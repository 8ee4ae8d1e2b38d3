// The table of answers, with "why?" on each row, paging and downloads.
import { byId, call, element, number, showError, shown } from "./common.js";

const TABLES = { csv: "CSV", tsv: "TSV", json: "JSON", xml: "XML" };
const GRAPHS = { ttl: "Turtle", nt: "N-Triples", jsonld: "JSON-LD" };

async function toggleWhy(line, request, answer) {
  if (line.nextElementSibling?.className === "why") return line.nextElementSibling.remove();
  const box = element("div", "Looking for a justification…");
  line.after(element("tr", element("td", box, { colSpan: line.cells.length }), { className: "why" }));
  try {
    // Names such as GO_0008150 mean nothing to a reader, so there the labels take their place.
    const labels = answer.some((term) => /_\d{5,}>$/.test(term ?? ""));
    const why = await call("explain", { ...request, answer, labels });
    const statements = why.statements.map(({ text, file }) =>
      element("li", [element("code", text), element("span", file.split("/").pop(), { className: "note", title: file })]));
    box.replaceChildren(element("p", [why.summary, ...why.reasons].join(" ")), element("ul", statements));
  } catch (error) {
    box.replaceChildren(error.message);
  }
}

async function download(request, format) {
  const reply = await fetch("sparql", { method: "POST", body: new URLSearchParams({ ...request, format }) });
  if (!reply.ok) throw new Error(await reply.text());
  const name = reply.headers.get("X-Pagoda-Complete") === "true" ? "answers" : "answers-incomplete";
  const link = element("a", [], { href: URL.createObjectURL(await reply.blob()), download: `${name}.${format}` });
  link.click();
  URL.revokeObjectURL(link.href);
}

export function showAnswers(result, request, turnTo) {
  byId("summary").textContent = result.summary;
  byId("summary").className = result.complete ? "" : "incomplete";
  byId("notes").replaceChildren(...[...result.reasons, ...result.warnings].map((note) => element("li", note)));
  const isAsk = result.form === "ASK";
  const isGraph = !isAsk && result.form !== "SELECT";
  const truth = result.answers ? "true" : result.complete ? "false" : "not proved";
  const headings = isAsk ? ["result"] : result.variables.map((name) => `?${name}`);
  byId("results").tHead.replaceChildren(element("tr", ["", ...headings].map((text) => element("th", text))));
  byId("results").tBodies[0].replaceChildren(...(isAsk ? [[]] : result.rows).map((row) => {
    const cells = isAsk ? [element("td", truth)] : row.map((cell) => element("td", shown(cell)));
    const why = element("button", "why?", { type: "button" });
    const line = element("tr", [element("td", isGraph ? [] : why), ...cells]);
    why.onclick = () => toggleWhy(line, request, row.map(({ term }) => term));
    return line;
  }));

  const end = result.start + result.rows.length;
  const isPaged = result.answers > result.step;
  byId("more").textContent = isPaged ? `${number(result.start + 1)} to ${number(end)} of ${number(result.answers)}` : "";
  Object.assign(byId("previous"), { hidden: !isPaged, disabled: !result.start, onclick: () => turnTo(result.start - result.step) });
  Object.assign(byId("next"), { hidden: !isPaged, disabled: end >= result.answers, onclick: () => turnTo(end) });
  const formats = Object.entries({ "": "Download…", ...(isGraph ? GRAPHS : TABLES) });
  byId("download").replaceChildren(...formats.map(([value, name]) => element("option", name, { value })));
  byId("download").onchange = ({ target }) => {
    download(request, target.value).catch(showError);
    target.value = "";
  };
}
