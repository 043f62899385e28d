// The methods side by side: their figures, their hypervolume and errors against solves, and their fronts overlaid.

const STYLES = [[INK, "circle"], [ACCENT, "square-open"], [THIRD, "x-thin-open"], [INK, "diamond-open"], [ACCENT, "cross-thin-open"], [THIRD, "triangle-up-open"]];
const LEGEND = { showlegend: true, legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" } };

if (data.methods.length) {
  fillTable(byId("figures"), data.table[0], data.table.slice(1));
  const curves = data.methods.filter(({ curve }) => curve.solves.length).map(({ name, curve }, i) => ({
    name: literal(name), x: curve.solves, y: curve.hypervolume.map((value) => value / data.whole),
    mode: "lines+markers", marker: { size: 4 }, line: { color: STYLES[i % STYLES.length][0] },
  }));
  const frame = { xaxis: axis("solves"), yaxis: axis("share of the reference's hypervolume", { tickformat: ".0%", hoverformat: ".2%" }) };
  Plotly.newPlot(byId("curve"), curves, layout(380, { ...LEGEND, ...frame, hovermode: "x" }), CONFIG);
  const errors = data.methods.flatMap(({ name, errors }, i) => [["true_error", "true error", "solid"], ["error_bound", "proven bound", "dash"]]
    .filter(([key]) => errors?.[key].some((value) => value !== null))
    .map(([key, title, dash]) => ({
      name: `${literal(name)}: ${title}`, x: errors.solves, y: errors[key], mode: "lines+markers", marker: { size: 4 }, line: { color: STYLES[i % STYLES.length][0], dash },
    })));
  byId("errors-section").hidden = !errors.length;
  const share = axis("share of each range", { type: errors.every(({ y }) => !y.includes(0)) ? "log" : "linear", tickformat: ".2~%", hoverformat: ".2%" });
  if (errors.length) Plotly.newPlot(byId("errors"), errors, layout(380, { ...LEGEND, xaxis: axis("solves"), yaxis: share, hovermode: "x" }), CONFIG);
  for (const { a, b, node, height } of projections(380)) {
    const fronts = data.methods.map(({ name, levels }, i) => ({
      name: literal(name), x: levels.map((row) => row[a]), y: levels.map((row) => row[b]), mode: "markers",
      marker: { color: STYLES[i % STYLES.length][0], symbol: STYLES[i % STYLES.length][1], size: levels.length < 60 ? 8 + 2 * i : 5, opacity: 0.8 },
    }));
    Plotly.newPlot(node, fronts, layout(height, { ...LEGEND, xaxis: objectiveAxis(a), yaxis: objectiveAxis(b) }), CONFIG);
  }
} else {
  byId("main").hidden = true;
}
