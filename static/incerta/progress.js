// Sends a form in the background, and shows the progress that the server streams back, a line of JSON at a time.
"use strict";

for (const holder of document.querySelectorAll("[data-progress-bar]:not([data-ready])")) {
  holder.dataset.ready = "";
  const STREAM = "application/x-ndjson";
  const form = holder.closest("form");
  const bar = holder.querySelector("progress");
  const doing = holder.querySelector("[role=status]");
  const failure = holder.querySelector("[role=alert]");
  let plainly = false;

  async function* linesOf(response) {
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop();
      for (const line of lines) yield JSON.parse(line);
    }
  }

  // The stream's last line, or nothing where the server has a page to show instead, such as the form with its errors.
  async function follow(address, body) {
    const response = await fetch(address, { method: "POST", body, headers: { Accept: STREAM }, redirect: "manual" });
    if (response.headers.get("Content-Type") !== STREAM) return {};
    for await (const line of linesOf(response)) {
      if (line.go || line.error || line.again) return line;
      if (line.doing) [bar.value, doing.textContent] = [line.share, line.doing];
    }
    throw new Error("the stream ended early");
  }

  form.addEventListener("submit", async (event) => {
    const button = event.submitter;
    if (plainly || !button?.hasAttribute("data-progress")) return;
    event.preventDefault();
    const address = button.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href;
    const body = new FormData(form, button);
    const buttons = [...form.querySelectorAll("button:enabled")];
    const setBusy = (busy) => {
      for (const each of buttons) each.disabled = busy;
      bar.parentElement.hidden = !busy;
    };
    setBusy(true);
    bar.removeAttribute("value");
    [failure.hidden, doing.textContent] = [true, holder.dataset.starting];
    holder.scrollIntoView({ block: "nearest" });
    const last = await follow(address, body).catch(() => ({ error: holder.dataset.lost }));
    if (last.go) return location.assign(last.go);
    setBusy(false);
    if (last.error) {
      [failure.hidden, failure.textContent] = [false, last.error];
    } else {
      plainly = true;
      form.requestSubmit(button);
      plainly = false;
    }
  });
}
