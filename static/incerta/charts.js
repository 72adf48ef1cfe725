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

async function drawCharts() {
  for (const figure of document.querySelectorAll("figure.chart:not([data-state])")) {
    figure.dataset.state = "drawing";
    const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
    await Promise.all([loadPlotly(), document.fonts.ready]);
    const plot = await Plotly.newPlot(figure.appendChild(document.createElement("div")), data, layout, {
      responsive: true,
      displaylogo: false,
      showSendToCloud: false,
      modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
    });
    plot.on("plotly_click", ({ points }) => {
      if (points[0].customdata) location.assign(points[0].customdata);
    });
    figure.dataset.state = "drawn";
  }
}

drawCharts();
document.addEventListener("htmx:afterSettle", drawCharts);
