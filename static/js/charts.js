// Draws each chart from the table under it, so that the two cannot disagree.
const PAPER = { width: 700, height: 200 };
const LONGEST_LABEL = 18;
const charts = [...document.querySelectorAll("[data-chart]")].map(draw);

function draw(box) {
  const table = box.parentElement.querySelector("table");
  const [across, ...series] = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
  const rows = [...table.tBodies[0].rows];
  const cell = (row, column) => rows[row].cells[column + 1];
  const link = ([bar]) => bar && cell(bar.index, bar.datasetIndex).querySelector("a");
  const style = box.dataset.chart;
  const [sideways, stacked] = [style === "sideways", style === "stacked"];
  const labels = rows.map((row) => row.cells[0].textContent);
  if (sideways) box.style.height = `${Math.max(130, 60 + rows.length * (12 + 14 * series.length))}px`;

  const names = { stacked, grid: { display: false }, ticks: { maxRotation: 0 } };
  if (sideways) names.ticks = { autoSkip: false, callback: (index) => wrapped(labels[index]) };
  if (style === "upright") names.title = { display: true, text: across };
  const counts = { stacked, beginAtZero: true, grace: "12%", ticks: { precision: 0, maxTicksLimit: 6 } };
  const chart = new Chart(box.querySelector("canvas"), {
    type: "bar",
    data: {
      labels,
      datasets: series.map((label, column) => ({
        label,
        data: rows.map((_, row) => Number(cell(row, column).textContent.replaceAll(",", ""))),
        borderRadius: stacked ? 0 : 3,
        maxBarThickness: 44,
      })),
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      locale: "en-US",
      indexAxis: sideways ? "y" : "x",
      scales: sideways ? { x: counts, y: names } : { x: names, y: counts },
      plugins: { legend: { display: series.length > 1, position: "bottom", labels: { boxWidth: 12 } } },
      onClick: (_, bars) => link(bars)?.click(),
      onHover: (_, bars) => { box.style.cursor = link(bars) ? "pointer" : ""; },
    },
    plugins: stacked ? [] : [{ id: "values", afterDatasetsDraw: writeValues }],
  });
  paint(chart);
  return chart;
}

function wrapped(label) {
  return label.match(new RegExp(`\\S.{0,${LONGEST_LABEL}}(?=\\s|$)|\\S+`, "g")) ?? label;
}

// Paper has no tooltips, so each bar carries its number where there is room.
function writeValues(chart) {
  const { ctx, options, data } = chart;
  const sideways = options.indexAxis === "y";
  ctx.save();
  ctx.font = `11px ${Chart.defaults.font.family}`;
  Object.assign(ctx, { fillStyle: options.color, textAlign: sideways ? "left" : "center", textBaseline: "middle" });
  const widest = Math.max(...data.datasets.flatMap((set) => set.data.map((value) => ctx.measureText(value).width)));
  for (const { data: bars, index } of chart.getSortedVisibleDatasetMetas()) {
    bars.forEach(({ x, y, width }, row) => {
      const value = data.datasets[index].data[row];
      if (value && sideways) ctx.fillText(value, x + 4, y);
      else if (value && widest <= width + 2) ctx.fillText(value, x, y - 7);
    });
  }
  ctx.restore();
}

function paint(chart) {
  const style = getComputedStyle(chart.canvas);
  const color = (name) => style.getPropertyValue(`--${name}`).trim();
  const compared = chart.canvas.parentElement.dataset.chart === "compared";
  chart.data.datasets.forEach((set, index) => {
    set.backgroundColor = color(compared && index ? "bar-earlier" : `bar-${index + 1}`);
  });
  chart.options.color = chart.options.plugins.legend.labels.color = color("ink");
  for (const scale of Object.values(chart.options.scales)) {
    scale.ticks.color = scale.title.color = color("quiet");
    scale.grid.color = scale.border.color = color("line");
  }
  chart.update();
}

const root = document.documentElement;
new MutationObserver(() => charts.forEach(paint)).observe(root, { attributeFilter: ["data-bs-theme"] });

// A canvas keeps the screen's colors and size unless it is drawn again for paper.
const map = document.querySelector(".map");
let screenTheme;
addEventListener("beforeprint", () => {
  screenTheme ??= root.dataset.bsTheme;
  root.dataset.bsTheme = "light";
  for (const chart of charts) {
    const isWide = getComputedStyle(chart.canvas.closest(".panel")).gridColumnEnd === "-1";
    const height = chart.options.indexAxis === "y" ? chart.height : PAPER.height;
    chart.options.devicePixelRatio = 3;
    paint(chart);
    chart.resize(isWide ? PAPER.width : PAPER.width / 2, height);
  }
  if (map) {
    const { offsetWidth: width, offsetHeight: height } = map;
    Object.assign(map.style, { width: `${width}px`, height: `${height}px`, zoom: Math.min(1, PAPER.width / width) });
  }
});
addEventListener("afterprint", () => {
  root.dataset.bsTheme = screenTheme ?? root.dataset.bsTheme;
  screenTheme = undefined;
  if (map) Object.assign(map.style, { width: "", height: "", zoom: "" });
  for (const chart of charts) {
    chart.options.devicePixelRatio = devicePixelRatio;
    chart.resize();
  }
});
