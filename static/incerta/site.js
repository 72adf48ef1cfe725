// Small conveniences for every page.
"use strict";

// A field with data-when="kind=spike" shows only while the field "kind" has that value, or while it has an error.
for (const field of document.querySelectorAll("[data-when]")) {
  const [name, values] = field.dataset.when.split("=");
  const control = field.form.elements[name];
  const holder = field.closest(".fields > *");
  const update = () => {
    holder.hidden = !values.split(",").includes(control.value) && !field.matches(".is-invalid");
  };
  field.form.addEventListener("change", update);
  update();
}

for (const field of document.querySelectorAll("[data-time-zone]")) {
  field.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
}

for (const button of document.querySelectorAll("[data-print]")) {
  button.addEventListener("click", () => window.print());
}

for (const all of document.querySelectorAll("[data-tick]")) {
  const boxes = all.form.querySelectorAll(`[name=${all.dataset.tick}]:enabled`);
  all.addEventListener("change", () => boxes.forEach((box) => (box.checked = all.checked)));
}

// Paper must hold the values and results that the screen folds away, and a chart must shrink to it.
const drawings = () => document.querySelectorAll(".chart .main-svg");
window.addEventListener("beforeprint", () => {
  for (const folded of document.querySelectorAll(".folded-value, .folded-section, #not-quantified")) folded.open = true;
  for (const svg of drawings()) svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
});
window.addEventListener("afterprint", () => {
  for (const svg of drawings()) svg.removeAttribute("viewBox");
});

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    if (navigator.clipboard) {
      await navigator.clipboard.writeText(source.innerText.replace(/\n+/g, "\n").trim());
    } else {
      // Browsers offer that clipboard only on HTTPS and on localhost.
      getSelection().selectAllChildren(source);
      document.execCommand("copy");
    }
    button.textContent = button.dataset.copied;
  });
}

// The server cuts off a far larger upload unread, which a browser shows as a broken connection.
const LARGEST_FILE = 100 * 2 ** 20;
document.addEventListener(
  "change",
  (event) => {
    const field = event.target;
    if (field.type !== "file") return;
    field.parentElement.querySelector(".too-large")?.remove();
    if (![...field.files].some((file) => file.size > LARGEST_FILE)) return;
    event.stopPropagation();
    field.value = "";
    const said = { className: "too-large notice bad", role: "alert", textContent: document.body.dataset.tooLarge };
    field.after(Object.assign(document.createElement("div"), said));
  },
  true,
);

document.querySelector("[aria-invalid='true']")?.focus();
