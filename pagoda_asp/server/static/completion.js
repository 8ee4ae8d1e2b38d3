// Names of classes and properties for the word at the cursor. The arrow keys choose, and Tab takes one.
import { byId, call, element } from "./common.js";

const editor = byId("query");
const list = byId("names");
let timer;

const wordAtCursor = () => editor.value.slice(0, editor.selectionStart).match(/(?<![?$\w<#/"'])[\w-]*:[\p{L}\w-]*$/u)?.[0];

export function hideNames() {
  clearTimeout(timer);
  list.hidden = true;
}

function mark(item) {
  for (const each of list.children) each.setAttribute("aria-selected", each === item);
}

function take(item) {
  const end = editor.selectionStart;
  editor.setRangeText(`${item.dataset.text} `, end - (wordAtCursor() ?? "").length, end, "end");
  hideNames();
  editor.focus();
}

async function suggest() {
  const text = wordAtCursor();
  const names = text && !text.startsWith("_:") ? await call("names", { text }).catch(() => []) : [];
  if (text !== wordAtCursor() || document.activeElement !== editor) return;
  list.replaceChildren(...names.map((name) => {
    const item = element("li", [name.text, element("span", name.label ?? "", { className: "label" })], { role: "option" });
    item.dataset.text = name.text;
    item.onclick = () => take(item);
    return item;
  }));
  mark(list.firstElementChild);
  list.hidden = !names.length;
}

editor.addEventListener("input", () => {
  hideNames();
  timer = setTimeout(suggest, 150);
});

editor.addEventListener("keydown", (event) => {
  const marked = list.querySelector('[aria-selected="true"]');
  const action = !list.hidden && {
    Tab: () => take(marked),
    Escape: hideNames,
    ArrowDown: () => mark(marked.nextElementSibling ?? marked),
    ArrowUp: () => mark(marked.previousElementSibling ?? marked),
  }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
});
