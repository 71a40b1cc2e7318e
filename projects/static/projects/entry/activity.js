import { suggestIn } from "./suggestions.js";

const form = document.getElementById("activity");
const names = JSON.parse(document.getElementById("cell-names").textContent);
const { links } = form.elements;
const shown = () => JSON.parse(links.value) ?? {};

// A number means the activity that had it when the page was opened.
function asShown(predecessor) {
  const [number] = Object.entries(shown()).find(([key, id]) => id === predecessor.id && !key.includes(":")) ?? [];
  return number ? { ...predecessor, text: number, reference: number } : predecessor;
}

suggestIn(form, () => names, asShown);
form.addEventListener("link", ({ detail }) => (links.value = JSON.stringify({ ...shown(), [detail.reference]: detail.id })));
