// The sheet of a run: moving by keyboard, pasting, and showing verdicts. The server reads and judges every cell.
"use strict";

for (const form of document.querySelectorAll(".run-sheet")) {
  const MOST_REPLICATES = 10;
  const PAUSE_MS = 350;
  const rows = [...form.querySelectorAll("[data-series]:has(.result)")];
  const bySeries = new Map(rows.map((row) => [row.dataset.series, row]));
  const naming = [...form.querySelectorAll("[data-name] input")];
  const resultsOf = (row) => [...row.querySelectorAll(".result")];
  const isFilled = (row) => resultsOf(row).some((cell) => cell.value.trim());
  const controlOf = (element) => element.closest("[data-control]");
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  function note(name, text, tone) {
    const place = form.querySelector(`[data-note=${name}]`);
    Object.assign(place, { textContent: text, hidden: !text, className: `notice ${tone}` });
  }

  async function ask(address, body) {
    body.append("csrfmiddlewaretoken", form.querySelector("[name=csrfmiddlewaretoken]").value);
    try {
      return await (await fetch(address, { method: "POST", body })).json();
    } catch {
      return { problem: form.dataset.unreachable };
    }
  }

  // Verdicts. One request is out at a time, and it holds only the rows that changed.

  const changed = new Set();
  let timer, isAsking, isPlacing, isUnsaved = Boolean(form.querySelector("[role=alert]"));

  function touch(row) {
    isUnsaved = true;
    changed.add(row);
    row.querySelector(".remarks").classList.add("stale");
  }

  async function judge() {
    clearTimeout(timer);
    if (isAsking) return;
    isAsking = true;
    form.setAttribute("aria-busy", "true");
    const sent = [...changed];
    changed.clear();
    const fields = [...naming, ...sent.flatMap((row) => [...row.querySelectorAll("input, select")])];
    const answer = await ask(form.dataset.verdicts, new URLSearchParams(fields.map((each) => [each.name, each.value])));
    isAsking = false;
    note("run", answer.problem ?? answer.note, "warning");
    if (answer.problem) {
      sent.forEach((row) => changed.add(row));
    } else {
      for (const row of sent) if (!changed.has(row)) show(row, answer.remarks[row.dataset.series] ?? []);
      if (sent.length === 1) form.querySelector("[data-spoken]").textContent = sent[0].querySelector(".remarks").textContent;
      tally();
      if (changed.size) return judge();
    }
    form.removeAttribute("aria-busy");
  }

  function show(row, remarks) {
    const cells = resultsOf(row);
    for (const cell of row.querySelectorAll("[aria-invalid]")) cell.removeAttribute("aria-invalid");
    const lines = remarks.map(({ place, kind, tone, label, text, figures }) => {
      if (kind === "problem" || kind === "slip") (cells[place] ?? row.querySelector(".level"))?.setAttribute("aria-invalid", "true");
      const line = element("div");
      line.dataset.kind = kind;
      line.append(element("span", { className: `status ${tone}`, textContent: label }), ` ${text} `, element("small", { textContent: figures ?? "" }));
      return line;
    });
    row.querySelector(".remarks").replaceChildren(...lines);
    row.querySelector(".remarks").classList.remove("stale");
  }

  // Each count is a button that goes to the next row of its kind.
  function tally() {
    const groups = new Map();
    for (const badge of form.querySelectorAll(".remarks .status")) {
      if (!groups.has(badge.textContent)) groups.set(badge.textContent, []);
      groups.get(badge.textContent).push(badge);
    }
    const buttons = [...groups].map(([label, badges]) => {
      let turn = 0;
      const onclick = () => enter(badges[turn++ % badges.length].closest("tr")?.querySelector(".result"));
      return element("button", { type: "button", className: badges[0].className, textContent: `${label}: ${badges.length}`, onclick });
    });
    form.querySelector("[data-tally]").replaceChildren(...buttons);
  }

  form.addEventListener("input", ({ target }) => {
    if (naming.includes(target)) rows.filter(isFilled).forEach(touch);
    else if (target.closest("[data-series]")) touch(target.closest("[data-series]"));
    else return;
    clearTimeout(timer);
    timer = setTimeout(judge, PAUSE_MS);
  });
  form.addEventListener("focusout", () => changed.size && judge());
  // Saving before a pasted table has arrived in the cells would leave it out.
  form.addEventListener("submit", (event) => (isPlacing ? event.preventDefault() : (isUnsaved = false)));
  addEventListener("beforeunload", (event) => isUnsaved && rows.some(isFilled) && event.preventDefault());
  tally();

  // The keyboard

  function enter(cell) {
    cell?.focus();
    cell?.select?.();
  }

  function inColumn(cell, row) {
    if (!row) return undefined;
    if (!cell.matches(".result")) return row.querySelector(cell.matches("select") ? "select" : ".level");
    const cells = resultsOf(row);
    return cells[Math.min(resultsOf(cell.closest("tr")).indexOf(cell), cells.length - 1)];
  }

  function neighbour(cell, { key, shiftKey }) {
    const row = cell.closest("tr");
    const index = rows.indexOf(row);
    const across = [...row.querySelectorAll("input")];
    if (key === "Enter" && cell.matches(".result")) {
      const all = [...form.querySelectorAll(".result")];
      return all[all.indexOf(cell) + (shiftKey ? -1 : 1)] ?? (shiftKey ? cell : form.querySelector(".run-foot :is(input, .btn)"));
    }
    if (key === "Enter") return resultsOf(rows[index + 1] ?? row)[0];
    if (cell.matches("select") || shiftKey) return undefined;
    if (key === "ArrowDown" || key === "ArrowUp") return inColumn(cell, rows[index + (key === "ArrowUp" ? -1 : 1)]) ?? cell;
    if (key === "ArrowLeft" && cell.selectionStart === 0) return across[across.indexOf(cell) - 1];
    if (key === "ArrowRight" && cell.selectionEnd === cell.value.length) return across[across.indexOf(cell) + 1];
    return undefined;
  }

  // A level or a lot is copied to the rest of its control. Results are never copied.
  function fillDown(cell) {
    const all = [...controlOf(cell).querySelectorAll(cell.matches("select") ? "select" : ".level")];
    const unitOf = (each) => each.closest("tr").querySelector(".unit").textContent;
    for (const other of all.slice(all.indexOf(cell) + 1)) {
      const fits = other.options ? [...other.options].some(({ value }) => value === cell.value) : unitOf(other) === unitOf(cell);
      if (fits) {
        other.value = cell.value;
        touch(other.closest("tr"));
      }
    }
    judge();
  }

  form.addEventListener("keydown", (event) => {
    const cell = event.target;
    const withControl = event.ctrlKey || event.metaKey;
    let target;
    if (withControl && event.key === "Enter") form.requestSubmit();
    else if (withControl && event.key === "d" && cell.matches(".level, select")) fillDown(cell);
    else if (cell.matches("[data-series] :is(input, select)")) {
      if (!(target = neighbour(cell, event))) return;
    } else if (event.key === "Enter" && cell.matches("[data-name] input, .control-field input")) {
      target = (naming.includes(cell) && naming[naming.indexOf(cell) + 1]) || (controlOf(cell) ?? form).querySelector(".result");
    } else return;
    event.preventDefault();
    enter(target);
  });

  // More replicates, pasting and uploading

  function widen(control, width) {
    for (const cells of control.querySelectorAll(".cells")) {
      while (cells.children.length < Math.min(width, MOST_REPLICATES)) {
        const cell = Object.assign(cells.firstElementChild.cloneNode(), { value: "" });
        cell.removeAttribute("aria-invalid");
        cells.append(cell);
      }
    }
  }

  for (const button of form.querySelectorAll("[data-widen]")) {
    button.addEventListener("click", () => {
      const control = controlOf(button);
      widen(control, control.querySelector(".cells").children.length + 1);
      enter(control.querySelector(".cells").lastElementChild);
    });
  }

  async function placeTable(name, table, control) {
    const body = new FormData();
    body.append(name, table);
    body.append("control", control?.dataset.control ?? "");
    isPlacing = true;
    note("table", form.dataset.reading, "idle");
    const answer = await ask(form.dataset.table, body);
    isPlacing = false;
    const isKnown = Object.keys(answer.results ?? {}).every((series) => bySeries.has(series));
    if (answer.problem || !isKnown) return note("table", answer.problem ?? form.dataset.missing, "bad");
    for (const [series, texts] of Object.entries(answer.results)) {
      const row = bySeries.get(series);
      if (resultsOf(row).length < texts.length) widen(controlOf(row), texts.length);
      resultsOf(row).forEach((cell, place) => (cell.value = texts[place] ?? ""));
      if (series in answer.levels) row.querySelector(".level").value = answer.levels[series];
      touch(row);
    }
    note("table", answer.note, "idle");
    return judge();
  }

  function placeNumbers(lines, first) {
    const start = rows.indexOf(first.closest("tr"));
    const cellsOf = (row) => (first.matches(".level") ? [...row.querySelectorAll(".level")] : resultsOf(row));
    const column = cellsOf(rows[start]).indexOf(first);
    // A column runs on into the next control only where each has one row, as in a method with one analyte.
    const last = rows[start + lines.length - 1];
    const mayRunOn = form.querySelectorAll("[data-control]").length >= rows.length;
    if (!last || (!mayRunOn && controlOf(last) !== controlOf(first))) return note("table", form.dataset.tooLong, "bad");
    if (lines.some((line, down) => line.slice(cellsOf(rows[start + down]).length - column).some(Boolean))) {
      return note("table", form.dataset.tooWide, "bad");
    }
    lines.forEach((line, down) => {
      cellsOf(rows[start + down]).slice(column, column + line.length).forEach((cell, across) => (cell.value = line[across]));
      touch(rows[start + down]);
    });
    const [from, to] = [rows[start], last].map((row) => row.querySelector(".result").ariaLabel);
    note("table", form.dataset.byPosition.replace(/\{(first|last)\}/g, (_, end) => (end === "first" ? from : to)), "idle");
    return judge();
  }

  form.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (!/[\t\r\n]/.test(text) || !event.target.matches(".result, .level")) return;
    event.preventDefault();
    const lines = text.split(/\r\n|\r|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
    const names = new Set(rows.map((row) => row.querySelector("th").firstChild.textContent.trim().toLowerCase()));
    const hasName = lines.some((line) => line.some((cell) => cell.toLowerCase().split(/[;,"(]/).concat(cell.toLowerCase()).some((part) => names.has(part.trim()))));
    if (hasName || text.includes(";")) placeTable("pasted", text, controlOf(event.target));
    else placeNumbers(lines, event.target);
  });

  form.querySelector("[type=file]").addEventListener("change", async ({ target }) => {
    if (target.files.length) await placeTable("file", target.files[0]);
    target.value = "";
  });
}
