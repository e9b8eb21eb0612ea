for (const [id, chart] of Object.entries(JSON.parse(document.getElementById("chart-figures").textContent))) {
  Plotly.newPlot("chart-" + id, chart.data, chart.layout, {responsive: true, displayModeBar: false});
}
