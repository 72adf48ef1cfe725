// A button with data-fills="id" puts its words into that field, after what is there.
"use strict";

for (const button of document.querySelectorAll("[data-fills]")) {
  button.addEventListener("click", () => {
    const field = document.getElementById(button.dataset.fills);
    if (!field.value.includes(button.textContent)) {
      field.value = `${field.value} ${button.textContent}`.trim();
    }
    field.focus();
  });
}
