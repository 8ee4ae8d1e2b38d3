// One resource with its facts, and the tree of classes.
import { byId, call, element, number, shown } from "./common.js";

let opened = null;

function factRows(title, { total, facts }, isIncoming) {
  if (!total) return [];
  const heading = total > facts.length ? `${title} (${number(facts.length)} of ${number(total)})` : title;
  return [element("tr", element("th", heading, { colSpan: 3 })), ...facts.map(({ cells, stated }) => {
    const kind = stated ? "stated" : "inferred";
    const terms = (isIncoming ? [...cells].reverse() : cells).map((cell) => element("td", shown(cell)));
    return element("tr", [element("td", kind), ...terms], { className: kind });
  })];
}

export async function showResource(term) {
  if (term === opened) return;
  opened = term;
  byId("resource").hidden = !term;
  if (!term) return;
  byId("resource-name").textContent = term;
  byId("resource-note").textContent = "Looking…";
  byId("facts").tBodies[0].replaceChildren();
  byId("resource").scrollIntoView({ block: "nearest" });
  try {
    const found = await call("resource", { term });
    if (term !== opened) return;
    byId("resource-name").replaceChildren(...shown(found.resource));
    byId("resource-note").textContent = found.reasons.length ? `Some facts may be missing: ${found.reasons.join("; ")}` : "";
    byId("facts").tBodies[0].replaceChildren(...factRows("Facts", found.from, false), ...factRows("Refers to it", found.to, true));
  } catch (error) {
    byId("resource-note").textContent = error.message;
  }
}

// A class's subclasses are only made when it is opened, as there may be many thousands.
function branch(classes, name, isOpen = false) {
  const node = classes[name];
  const title = [...shown(node), element("span", node.count ? number(node.count) : "", { className: "count", title: "members" })];
  if (!node.children.length) return element("li", title, { className: "leaf" });
  const details = element("details", element("summary", title), { open: isOpen });
  details.addEventListener("toggle", () => {
    const sorted = [...node.children].sort((one, other) => classes[one].text.localeCompare(classes[other].text));
    details.append(element("ul", sorted.map((child) => branch(classes, child, sorted.length === 1))));
  }, { once: true });
  return element("li", details);
}

export async function showClasses() {
  if (!byId("classes").open || byId("tree").children.length) return;
  byId("classes-note").textContent = "Classifying…";
  try {
    const { classes, top, unsatisfiable, reasons } = await call("classes");
    classes.nothing = { text: "unsatisfiable", children: unsatisfiable };
    byId("tree").replaceChildren(...[top, ...(unsatisfiable.length ? ["nothing"] : [])].map((name) => branch(classes, name, true)));
    byId("classes-note").textContent = reasons.length ? `This may be incomplete: ${reasons.join("; ")}` : "Inferred, with the number of members.";
  } catch (error) {
    byId("classes-note").textContent = error.message;
  }
}
