// Keeps the overview's tick boxes, its count and its buttons in step. Shift and a click ticks a stretch of rows.
"use strict";

for (const form of document.querySelectorAll("form[data-selection]:has([name=all])")) {
  const rows = [...form.querySelectorAll("[name=budget]")];
  const [all, page, status] = ["[name=all]", "[data-page]", "[data-selected]"].map((each) => form.querySelector(each));
  let last;

  function show() {
    const ticked = rows.filter((row) => row.checked).length;
    const count = all.checked ? status.dataset.matching : ticked;
    page.checked = ticked === rows.length;
    page.indeterminate = ticked > 0 && !page.checked;
    status.textContent = ticked ? status.dataset.selected.replace("{count}", count) : "";
    for (const button of form.querySelectorAll("button")) button.disabled = !ticked;
  }

  form.addEventListener("click", ({ target, shiftKey }) => {
    const place = rows.indexOf(target);
    let affected;
    if (target === all || target === page) affected = rows;
    else if (place < 0) return;
    else affected = shiftKey && last >= 0 ? rows.slice(Math.min(last, place), Math.max(last, place) + 1) : [];
    for (const row of affected) row.checked = target.checked;
    if (target !== all) all.checked = false;
    last = place;
    show();
  });
  window.addEventListener("pageshow", show);
}
