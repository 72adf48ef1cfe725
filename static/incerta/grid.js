// The entry grid: moving by keyboard, and pasting blocks. The server reads the cells; nothing is parsed here.
"use strict";

document.querySelectorAll("[data-grid]").forEach((grid) => setUpGrid(grid));

// `sent` is the request that loaded this grid's newest rows. Sent again with another sheet, it replaces them.
function setUpGrid(grid, sent) {
  const form = grid.closest("form");
  const body = grid.querySelector("tbody");
  const rows = () => [...body.querySelectorAll("[data-row]")];
  const cellsOf = (row) => [...row.querySelectorAll("input")];

  async function load(data = new FormData(form), focused = "[data-row] input") {
    data.set("load", "");
    form.inert = true;
    grid.setAttribute("aria-busy", "true");
    const page = await fetch(form.getAttribute("action") ?? "", { method: "POST", body: data })
      .then((response) => response.text())
      .catch(() => "");
    const fresh = new DOMParser().parseFromString(page, "text/html").querySelector("[data-grid]");
    form.inert = false;
    if (!fresh) {
      // Signed out, or cut off: an ordinary request shows why, and keeps the typing.
      form.requestSubmit(grid.querySelector("[name=load]"));
      return;
    }
    // A table may also say what the page's other fields ask, such as its sample. Nothing typed is replaced.
    for (const field of form.querySelectorAll("input[name], textarea[name]")) {
      if (!field.value && !grid.contains(field)) field.value = fresh.closest("form").elements[field.name]?.value ?? "";
    }
    const sheets = grid.querySelector("#grid-sheet");
    if (data.has("sheet") && !fresh.querySelector("#grid-sheet")) {
      fresh.querySelector("[data-sources]").prepend(sheets.parentElement);
    }
    grid.replaceWith(fresh);
    setUpGrid(fresh, data);
    const wanted = [...fresh.querySelectorAll("[data-source]")].find((choice) => !choice.value);
    (wanted ?? fresh.querySelector(focused))?.focus();
  }

  grid.querySelector("[data-sources]").addEventListener("change", ({ target }) => {
    sent.delete("column");
    sent.set(target.dataset.source, target.value);
    load(sent, `#${target.id}`);
  });
  // Once cells are edited, another sheet would undo the edits.
  const settleSource = () => grid.querySelector("[data-sources]").replaceChildren();

  function growTo(count) {
    const present = rows();
    for (let number = present.length + 1; number <= count; number++) {
      const row = present[0].cloneNode(true);
      row.querySelector("th").textContent = number;
      for (const cell of cellsOf(row)) {
        cell.value = "";
        cell.removeAttribute("aria-invalid");
        cell.removeAttribute("aria-describedby");
      }
      body.append(row);
    }
  }

  function placeOf(cell) {
    const row = cell.closest("tr");
    return [rows().indexOf(row), cellsOf(row).indexOf(cell)];
  }

  function cellAt(row, column) {
    growTo(row + 1);
    return row < 0 ? undefined : cellsOf(rows()[row])[column];
  }

  // As in a spreadsheet, Enter after a run of Tabs goes back to the column where they began.
  let firstColumn = null;
  body.addEventListener("pointerdown", () => (firstColumn = null));

  body.addEventListener("keydown", (event) => {
    const cell = event.target;
    const [row, column] = placeOf(cell);
    const control = event.ctrlKey || event.metaKey;
    let target;
    if (event.key === "Tab") {
      firstColumn ??= column;
      return;
    } else if (control && event.key === "Enter") {
      form.requestSubmit();
    } else if (control && event.key === "d") {
      settleSource();
      cell.value = cellAt(row - 1, column)?.value ?? cell.value;
    } else if (event.key === "Enter") {
      target = cellAt(row + (event.shiftKey ? -1 : 1), firstColumn ?? column);
    } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      target = cellAt(row + (event.key === "ArrowUp" ? -1 : 1), column);
    } else if (event.key === "ArrowLeft" && cell.selectionStart === 0 && !event.shiftKey) {
      target = cellAt(row, column - 1);
    } else if (event.key === "ArrowRight" && cell.selectionEnd === cell.value.length && !event.shiftKey) {
      target = cellAt(row, column + 1);
    } else {
      return;
    }
    event.preventDefault();
    if (target) {
      firstColumn = null;
      target.focus();
      target.select();
    }
  });

  body.addEventListener("input", (event) => {
    settleSource();
    event.target.removeAttribute("aria-invalid");
    growTo(placeOf(event.target)[0] + 2);
  });

  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r\n|\r|\n/).map((line) => line.split("\t"));
    const [row, column] = placeOf(event.target);
    const hasValue = (line) => line.some((cell) => /^[\s<+−-]*[.,]?\d/.test(cell));
    const hasHeader = !hasValue(lines[0]) && lines.some(hasValue);
    const fits = lines.length <= 2000 && lines.every((line) => column + line.length <= cellsOf(rows()[0]).length);
    if (hasHeader || !fits || (!text.includes("\t") && /[;"]/.test(text))) {
      // A whole table: the server finds its columns, and drops nothing without saying so.
      form.elements.pasted.value = text;
      load();
      return;
    }
    settleSource();
    growTo(row + lines.length + 1);
    const targets = rows();
    lines.forEach((line, down) => {
      const cells = cellsOf(targets[row + down]);
      line.forEach((value, across) => (cells[column + across].value = value.trim()));
    });
  });

  grid.querySelector("[data-add-rows]").addEventListener("click", () => growTo(rows().length + 10));
  grid.querySelector("[type=file]").addEventListener("change", () => load());
}
