// Behaviour that any page can ask for with a data attribute.

import "./forms.js";

const actions = {
  open: (button) => document.getElementById(button.dataset.open).showModal(),
  close: (button) => button.closest("dialog").close(),
  print: () => window.print(),
  expand: (button) => button.setAttribute("aria-expanded", button.getAttribute("aria-expanded") !== "true"),
  async copy(button) {
    const field = document.getElementById(button.dataset.copy);
    field.select();
    // The clipboard API exists only over HTTPS and on localhost.
    if (navigator.clipboard) await navigator.clipboard.writeText(field.value);
    else document.execCommand("copy");
    button.textContent = "Copied";
  },
};

const openMenus = () => document.querySelectorAll("details.menu[open]");

function closeMenusOutside({ target }) {
  for (const menu of openMenus()) menu.open = menu.contains(target);
}

document.addEventListener("focusin", ({ target }) => target.tagName === "MAIN" || closeMenusOutside({ target }));
document.addEventListener("click", (event) => {
  closeMenusOutside(event);
  for (const [name, act] of Object.entries(actions)) {
    const button = event.target.closest(`button[data-${name}]`);
    if (button) act(button);
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

document.addEventListener("change", ({ target }) => target.matches("[data-submit]") && target.form.requestSubmit());

// On a phone, the tabs may be wider than the screen.
for (const tab of document.querySelectorAll(".tabs > [aria-current]")) {
  const [own, all] = [tab, tab.parentElement].map((element) => element.getBoundingClientRect());
  tab.parentElement.scrollLeft += own.left + own.width / 2 - (all.left + all.width / 2);
}

// A menu opens towards the left, unless that would take it off the screen.
document.addEventListener(
  "toggle",
  ({ target }) => {
    const items = target.matches("details.menu[open]") && target.querySelector(".menu-items");
    if (items && items.getBoundingClientRect().left < 0) items.classList.add("from-left");
  },
  true,
);

export function ask(question, answer = "Yes") {
  const dialog = document.getElementById("confirm");
  dialog.querySelector("h2").textContent = question;
  dialog.querySelector("[value=yes]").textContent = answer;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}

let confirmed = null;

document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  const question = submitter?.dataset.confirm ?? form.dataset.confirm;
  if (!question || form === confirmed) return;
  event.preventDefault();
  if (!(await ask(question, submitter?.dataset.answer))) return;
  confirmed = form;
  form.requestSubmit(submitter);
  confirmed = null;
});

// After a refused form, typing resumes where the trouble is.
document.querySelector("form [aria-invalid=true]")?.focus();
