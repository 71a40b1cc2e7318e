// Completes the pool, person, budget or predecessor that is being typed at the end of a cell.

const SHOWN = 8;

const list = Object.assign(document.createElement("ul"), { id: "suggestions", className: "suggestions", hidden: true });
list.setAttribute("role", "listbox");
list.setAttribute("aria-label", "Suggestions");
document.querySelector("main").append(list);

let open = null; // {input, kept: the text before the word, options, active}

function matching(names, word, ending = "") {
  const typed = word.toLowerCase();
  if (names.some((name) => name.toLowerCase() === typed)) return [];
  const found = names.filter((name) => name.toLowerCase().includes(typed));
  const starts = (name) => Number(name.toLowerCase().startsWith(typed));
  return found.sort((a, b) => starts(b) - starts(a)).map((name) => ({ text: name + ending }));
}

async function predecessors(url, word) {
  if (/^[\d\s]*$|(^|:\s*)\d+\s*([a-z]{1,2})?\s*([+-].*|same.*|diff.*)?$/i.test(word)) return [];
  try {
    return (await (await fetch(`${url}?q=${encodeURIComponent(word)}`)).json()).suggestions;
  } catch {
    return []; // saving reports a lost connection; a suggestion need not
  }
}

function close() {
  open?.input.removeAttribute("aria-activedescendant");
  open?.input.removeAttribute("aria-controls");
  open = null;
  list.hidden = true;
}

function place() {
  if (!open) return;
  const { left, top, bottom } = open.input.getBoundingClientRect();
  list.style.left = `${Math.max(0, Math.min(left, innerWidth - list.offsetWidth - 8))}px`;
  list.style.top = `${bottom + list.offsetHeight > innerHeight ? top - list.offsetHeight - 2 : bottom + 2}px`;
}

function show() {
  const items = open.options.map(({ text, label = "" }, index) => {
    const item = Object.assign(document.createElement("li"), { id: `suggestion-${index}`, textContent: text });
    item.append(Object.assign(document.createElement("span"), { textContent: label }));
    item.setAttribute("role", "option");
    item.setAttribute("aria-selected", index === open.active);
    item.addEventListener("mousedown", (event) => {
      event.preventDefault();
      accept(index);
    });
    return item;
  });
  list.replaceChildren(...items);
  list.hidden = false;
  open.input.setAttribute("aria-controls", list.id);
  if (open.active >= 0) open.input.setAttribute("aria-activedescendant", items[open.active].id);
  place();
}

function accept(index) {
  const { input, kept, options } = open;
  input.value = kept + options[index].text;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  if (options[index].id) input.dispatchEvent(new CustomEvent("link", { bubbles: true, detail: options[index] }));
  close();
}

function onKey(event) {
  if (!open || event.isComposing) return;
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (["Enter", "Tab"].includes(event.key) && open.active >= 0) {
    // The key then moves on as it always does, unless an amount is still to be typed or it would submit a form.
    const stays = open.input.dataset.cell === "spends" || (event.key === "Enter" && open.input.form);
    accept(open.active);
    if (!stays) return;
  } else if (step) {
    open.active = (Math.max(open.active, step > 0 ? -1 : 0) + step + open.options.length) % open.options.length;
    show();
  } else if (event.key === "Escape") close();
  else return;
  event.preventDefault();
  event.stopPropagation();
}

// Taking a predecessor fires a `link` event. `asShown` gives one the number under which the page shows it.
export function suggestIn(container, names, asShown = (predecessor) => predecessor) {
  container.addEventListener("input", async ({ target: input, isTrusted }) => {
    if (!isTrusted) return;
    close();
    const { value, dataset } = input;
    const count = dataset.cell === "needs" ? String.raw`(?:\d+\s*[x×]?\s+)?` : "";
    const [, kept, word] = value.match(new RegExp(String.raw`^((?:.*[,;])?\s*${count})(.*)$`, "s"));
    if (!word || input.selectionStart < value.length) return;
    const finders = {
      needs: () => matching([...names().pools, ...names().people], word),
      spends: () => (/^\d/.test(word) ? [] : matching(names().budgets, word, ": ")),
      after: async () => (await predecessors(container.dataset.predecessors, word)).map(asShown),
    };
    const options = ((await finders[dataset.cell]?.()) ?? []).slice(0, SHOWN);
    if (!options.length || input.value !== value || input !== document.activeElement) return;
    // Enter takes the first one only where that is surely what was meant.
    const [{ text, label = text }] = options;
    // A pool whose machines are named after it, such as Crane 1, is still the one meant.
    const lone = options.every((other) => other === options[0] || (dataset.cell === "needs" && other.text.startsWith(text)));
    const sure = lone && label.toLowerCase().startsWith(word.toLowerCase());
    open = { input, kept, options, active: sure ? 0 : -1 };
    show();
  });
  container.addEventListener("keydown", onKey, true);
  container.addEventListener("focusout", close);
  addEventListener("scroll", place, true);
}
