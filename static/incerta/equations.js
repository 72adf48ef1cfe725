// The equation's editor. htmx fetches the preview; this keeps the rows in step without touching what was typed in them.
"use strict";

{
  const byId = (id) => document.getElementById(id);
  const [form, rows, preview] = ["equation-form", "rows", "preview"].map(byId);
  const ALWAYS = ["label", "unit", "kind", "category", "note"];
  const control = (row, name) => row.querySelector(`[data-field=${name}] select`);

  function showFields(row) {
    const kind = control(row, "kind").selectedOptions[0];
    const link = kind.value === "link" ? control(row, "link").selectedOptions[0] : null;
    const used = [...ALWAYS, ...`${kind.dataset.fields} ${link?.dataset.fields}`.split(" ")];
    for (const part of row.querySelectorAll("[data-field]")) part.hidden = !used.includes(part.dataset.field);
    row.querySelector("[data-field=amount] label").firstChild.textContent = kind.dataset.amount;
    // The list of measurands can be long, so a row gets it only once it is a link.
    const measurand = control(row, "measurand");
    if (link && measurand.length === 1) {
      const all = byId("measurands").content.cloneNode(true);
      all.querySelector(`[value="${measurand.value}"]`)?.remove();
      measurand.append(all);
    }
  }

  function follow(row, fresh) {
    const [link, offered] = [row, fresh].map((each) => control(each, "link"));
    if (link.dataset.of !== offered.dataset.of) {
      link.replaceChildren(...offered.children);
      link.selectedIndex = 0;
      link.dataset.of = offered.dataset.of;
    }
    // A row is not scolded before anything has been typed in it.
    if (!("touched" in row.dataset)) return;
    row.querySelector(".problems").replaceWith(fresh.querySelector(".problems"));
    for (const field of fresh.querySelectorAll("input[id]")) byId(field.id).ariaInvalid = field.ariaInvalid;
  }

  // A row whose name leaves the equation is only hidden, since the name is often back a moment later.
  function adopt(wanted) {
    const existing = new Map([...rows.children].map((row) => [row.dataset.name, row]));
    const ordered = wanted.map((fresh) => {
      const row = existing.get(fresh.dataset.name);
      if (row) follow(row, fresh);
      return row ?? fresh;
    });
    for (const row of existing.values()) {
      row.hidden = !ordered.includes(row);
      row.querySelector("[name=row]").disabled = row.hidden;
      if (row.hidden && !("touched" in row.dataset)) row.remove();
    }
    const mayMove = !rows.contains(document.activeElement);
    rows.append(...ordered.filter((row) => mayMove || !row.isConnected));
    ordered.forEach(showFields);
    byId("input-names").replaceChildren(...ordered.map((row) => new Option(row.dataset.name)));
  }

  // Old figures must not pass for those of what is typed now.
  function fail() {
    for (const each of [preview, ...rows.querySelectorAll(".share")]) each.replaceChildren();
    byId("answer").textContent = preview.dataset.failed;
  }

  form.addEventListener("input", ({ target }) => {
    const row = target.closest(".input-row");
    if (row) {
      row.dataset.touched = "";
      showFields(row);
    }
    const last = byId("correlations").lastElementChild;
    if (last.contains(target)) {
      const blank = last.cloneNode(true);
      for (const field of blank.children) field.value = "";
      last.after(blank);
    }
  });

  form.addEventListener("htmx:beforeOnLoad", (event) => {
    const { status, responseURL } = event.detail.xhr;
    if (status === 200 && responseURL.endsWith(form.getAttribute("hx-post"))) return;
    event.preventDefault();
    fail();
  });
  form.addEventListener("htmx:sendError", fail);

  preview.addEventListener("htmx:beforeSwap", () => {
    for (const plot of preview.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
  });
  preview.addEventListener("htmx:afterSwap", () => {
    const update = byId("update").content;
    for (const part of update.querySelectorAll("[data-to]")) byId(part.dataset.to).replaceChildren(...part.childNodes);
    adopt([...update.querySelectorAll(".input-row")]);
    const shares = new Map([...update.querySelectorAll("[data-share-of]")].map((each) => [each.dataset.shareOf, each]));
    for (const row of rows.children) {
      row.querySelector(".share").textContent = shares.get(row.dataset.name)?.textContent ?? "";
    }
  });

  for (const row of rows.children) {
    row.dataset.touched = "";
    showFields(row);
  }
}
