// Draws each <figure class="chart"> from the JSON inside it. Plotly is fetched only by pages that have one.
"use strict";

const plotlyAddress = document.currentScript.dataset.plotly;
let plotlyLoaded;

function loadPlotly() {
  plotlyLoaded ??= new Promise((resolve) => {
    document.head.append(Object.assign(document.createElement("script"), { src: plotlyAddress, onload: resolve }));
  });
  return plotlyLoaded;
}

// Named positions get ticks from the stretch that is in view.
function followZoom(plot, names) {
  plot.on("plotly_relayout", (changed) => {
    if ("xaxis.tickvals" in changed) return;
    const [low, high] = plot.layout.xaxis.range;
    const first = Math.max(1, Math.ceil(low));
    const last = Math.min(names.length, Math.floor(high));
    const step = Math.max(1, Math.ceil((last - first + 1) / 7));
    const places = [];
    for (let place = first; place <= last; place += step) places.push(place);
    Plotly.relayout(plot, { "xaxis.tickvals": places, "xaxis.ticktext": places.map((place) => names[place - 1]) });
  });
}

async function drawCharts() {
  for (const figure of document.querySelectorAll("figure.chart:not([data-state])")) {
    figure.dataset.state = "drawing";
    const { data, layout, words } = JSON.parse(figure.querySelector("script").textContent);
    await Promise.all([loadPlotly(), document.fonts.ready]);
    const plot = await Plotly.newPlot(figure.appendChild(document.createElement("div")), data, layout, {
      responsive: true,
      locale: "page",
      locales: { page: { dictionary: words } },
      displaylogo: false,
      showSendToCloud: false,
      modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
    });
    plot.on("plotly_click", ({ points }) => {
      if (points[0].customdata) location.assign(points[0].data.meta.prefix + points[0].customdata);
    });
    if (layout.meta?.names) followZoom(plot, layout.meta.names);
    figure.dataset.state = "drawn";
  }
}

drawCharts();
document.addEventListener("htmx:afterSettle", drawCharts);
