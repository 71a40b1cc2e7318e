// The import pages work without this. It adds dropping a file, and previews that follow each choice.

const upload = document.getElementById("upload");
const options = document.getElementById("options");

function sendOnDrop(form) {
  const { file, text } = form.elements;
  const zone = form.querySelector(".drop");
  const status = form.querySelector("[role=status]");

  function send() {
    const [chosen] = file.files;
    const limit = Number(form.dataset.maxBytes);
    const isExport = /\.json$|^plan-\d/i.test(chosen?.name); // the server says whether it is one, and they may be larger
    file.setCustomValidity(chosen?.size > limit && !isExport ? `This file is larger than ${limit / 2 ** 20} MB.` : "");
    if (chosen && !text.value.trim()) form.requestSubmit();
  }

  file.addEventListener("change", send);
  form.addEventListener("submit", () => (status.textContent = "Reading…"));
  addEventListener("pageshow", () => (status.textContent = ""));
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.add("over");
  });
  addEventListener("dragleave", () => zone.classList.remove("over"));
  addEventListener("drop", (event) => {
    zone.classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    file.files = event.dataTransfer.files;
    send();
  });
}

// In place, so that the scroll position and the focus stay where they are.
function previewOnChange(form) {
  let latest;
  // On the document, since the choices in conflicts stand outside the form's element.
  document.addEventListener("change", async ({ target }) => {
    if (target.form !== form || target.name === "name") return;
    latest?.abort();
    latest = new AbortController();
    document.getElementById("result").ariaBusy = "true";
    try {
      const answer = await fetch(form.action, { method: "POST", body: new FormData(form), signal: latest.signal });
      const page = new DOMParser().parseFromString(await answer.text(), "text/html");
      const fresh = page.getElementById("options");
      if (!fresh) return form.submit();
      const { name, value, type } = document.activeElement;
      for (const details of fresh.querySelectorAll("details")) details.open = document.getElementById(details.id)?.open;
      for (const id of ["result", "decision"]) document.getElementById(id).replaceWith(page.getElementById(id));
      form.replaceChildren(...fresh.children);
      const named = form.elements[name];
      const focused = named instanceof RadioNodeList ? [...named].find((one) => one.checked) : named;
      focused?.focus();
      // What was typed while the preview was on its way stays, and counts as a change when it is left.
      if (focused && type === "text" && focused.value !== value) {
        focused.value = value;
        focused.addEventListener("blur", () => focused.dispatchEvent(new Event("change", { bubbles: true })), { once: true });
      }
    } catch (error) {
      if (error.name !== "AbortError") form.submit();
    }
  });
}

if (upload) sendOnDrop(upload);
if (options) previewOnChange(options);
