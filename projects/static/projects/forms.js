// Sending a form loads the page anew. It is sent only once, and what was typed in the page's other forms is kept.

const PATIENCE = 10_000; // ms after which a form may be sent again, in case loading was stopped
const STORE = "unsaved:";
const CHOICES = ["checkbox", "radio"];

const sent = new Map();
const pageForms = () => [...document.querySelectorAll("main form[method=post]")];
const fieldsOf = (form) =>
  [...form.querySelectorAll("input[name], select[name], textarea[name]")].filter(
    ({ name, type }) => name !== "csrfmiddlewaretoken" && !["password", "file"].includes(type),
  );

function keyOf(form) {
  const { pathname } = new URL(form.getAttribute("action") ?? "", location);
  return `${STORE}${pathname}:${fieldsOf(form).find(({ type }) => type !== "hidden")?.name}`;
}

function isEdited(field) {
  if (CHOICES.includes(field.type)) return field.checked !== field.defaultChecked;
  if (!field.options) return field.value !== field.defaultValue;
  const options = [...field.options];
  return field.value !== ((options.find((option) => option.defaultSelected) ?? options[0])?.value ?? "");
}

// Hidden fields go along, since they say which version was edited: another's change is then still noticed.
function keep(form) {
  const wasRefused = form.querySelector(".errorlist, [role=alert]");
  const fields = fieldsOf(form).filter((field) => wasRefused || field.type === "hidden" || isEdited(field));
  if (fields.every(({ type }) => type === "hidden") || !(wasRefused || "typedIn" in form.dataset)) return;
  const entries = fields.map(({ name, value, checked, selectedOptions }) => {
    return { name, value, checked, label: selectedOptions?.[0]?.text };
  });
  sessionStorage.setItem(keyOf(form), JSON.stringify(entries));
}

function bringBack(form) {
  const entries = JSON.parse(sessionStorage.getItem(keyOf(form)));
  if (!entries) return;
  sessionStorage.removeItem(keyOf(form));
  for (const field of fieldsOf(form)) {
    const isChoice = CHOICES.includes(field.type);
    const entry = entries.find(({ name, value }) => name === field.name && (!isChoice || value === field.value));
    if (!entry) continue;
    if (field.options && ![...field.options].some(({ value }) => value === entry.value)) {
      field.add(new Option(entry.label, entry.value));
    }
    Object.assign(field, isChoice ? { checked: entry.checked } : { value: entry.value });
    if (isEdited(field)) field.closest("details")?.setAttribute("open", "");
  }
  form.dataset.typedIn = "";
  const notice = Object.assign(document.createElement("p"), { className: "notice warn", role: "status" });
  notice.textContent = "What you typed here is not saved yet.";
  form.insertBefore(notice, form.querySelector(":scope > .actions"));
}

addEventListener("input", ({ target }) => target.form && (target.form.dataset.typedIn = ""));

// On the window, so that it comes after whatever may stop the form.
addEventListener("submit", (event) => {
  const form = event.target;
  const method = form.getAttribute("method");
  if (event.defaultPrevented || method === "dialog") return;
  if (method === "post" && event.timeStamp < sent.get(form) + PATIENCE) return event.preventDefault();
  sent.set(form, event.timeStamp);
  sessionStorage.removeItem(keyOf(form));
  pageForms().filter((other) => other !== form).forEach(keep);
});

// Such as the link to the next year's holidays.
addEventListener("click", ({ target }) => {
  const link = target.closest("a[href^='?'], a[href^='/']");
  if (link?.search && link.pathname === location.pathname) pageForms().forEach(keep);
});

addEventListener("pageshow", () => sent.clear());

// Signing out leaves nothing for the next person at this computer.
if (document.getElementById("navigation")) pageForms().forEach(bringBack);
else for (const key of Object.keys(sessionStorage)) if (key.startsWith(STORE)) sessionStorage.removeItem(key);
