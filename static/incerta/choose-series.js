// Narrows the list of series, and ticks all that are listed. A series that is filtered out keeps its tick.
"use strict";

const seriesFilters = document.querySelector("[data-series-filters]");
if (seriesFilters) {
  const rows = [...document.querySelectorAll(".series-choice tbody tr")];
  const all = document.querySelector("[data-tick-all]");
  const filter = (name) => seriesFilters.querySelector(`[data-filter=${name}]`);
  const box = (row) => row.querySelector("input");
  const listed = () => rows.filter((row) => !row.hidden);

  const update = () => {
    const text = filter("text").value.trim().toLowerCase();
    const kind = filter("kind").value;
    for (const row of rows) {
      row.hidden =
        !box(row).ariaLabel.toLowerCase().includes(text) ||
        (kind !== "" && row.dataset.kind !== kind) ||
        (filter("bare").checked && !("bare" in row.dataset));
    }
    all.checked = listed().length > 0 && listed().every((row) => box(row).checked);
    seriesFilters.querySelector("[data-ticked]").textContent = rows.filter((row) => box(row).checked).length;
  };

  all.addEventListener("change", () => listed().forEach((row) => (box(row).checked = all.checked)));
  all.form.addEventListener("change", update);
  filter("text").addEventListener("input", update);
  // Enter would save the form.
  filter("text").addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  update();
}
