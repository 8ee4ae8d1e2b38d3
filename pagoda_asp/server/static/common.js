// Whatever comes from the server is put into the page as text, never as HTML.

export const byId = (id) => document.getElementById(id);
export const number = (n) => n.toLocaleString("en");

export function element(tag, content = [], properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...[content].flat());
  return made;
}

export async function call(route, request = {}, signal = undefined) {
  const reply = await fetch(`page/${route}`, { method: "POST", body: JSON.stringify(request), signal });
  if (!reply.ok) throw new Error(await reply.text());
  return reply.json();
}

export function showError(error) {
  byId("error").textContent = error.name === "AbortError" ? "Cancelled." : error.message;
  byId("error").hidden = false;
}

// The address with some of its parts changed. It holds the query, the semantics and the open resource.
export function addressWith(changes) {
  const parts = new URLSearchParams(location.hash.slice(1));
  for (const [name, value] of Object.entries(changes)) value ? parts.set(name, value) : parts.delete(name);
  return `#${parts}`;
}

// A term with its label. A resource is a link that opens it.
export function shown({ term, text, label }) {
  const name = term && term[0] !== '"' ? element("a", text, { href: addressWith({ resource: term }), title: term }) : text;
  if (name.dataset) name.dataset.term = term;
  return label ? [name, element("span", label, { className: "label" })] : [name];
}
