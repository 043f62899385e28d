// The front: linked projections, parallel coordinates, and the limits that filter them.

const MARK = "#7c3aed";
const MOST_AS_SVG = 1200, MOST_BARS = 300, MOST_LINES = 600;
const points = data.points, places = points.map((_, place) => place);
const ranges = data.objectives.map((_, r) =>
  points.reduce(([low, high], { levels }) => [Math.min(low, levels[r]), Math.max(high, levels[r])], [Infinity, -Infinity]));
const limits = data.objectives.map(() => null);
const state = { selected: data.balanced ?? 0, balanced: data.balanced, pinned: null, other: null, shown: places, printing: false };
const panels = points.length ? projections(290) : [];

// Thousands of markers are slow as SVG. WebGL draws them if the browser has it; if not, an even sample is drawn.
const hasWebGL = points.length > MOST_AS_SVG && Boolean(element("canvas").getContext("webgl", { failIfMajorPerformanceCaveat: true }));
const sample = (list, most) => (list.length <= most ? list : Array.from({ length: most }, (_, i) => list[Math.round((i * (list.length - 1)) / (most - 1))]));
const describe = (place, front = data, { proven, verdict, levels } = front.points[place]) => [
  `<b>${literal(titleOf(place, front))}</b>${proven ? "" : ` (${verdict ?? "not proven"})`}`,
  ...data.objectives.map(({ name }, r) => `${literal(name)}: ${grouped(levels[r])}`),
].join("<br>");
const descriptions = places.map((place) => describe(place));

const KINDS = [
  { name: "proven", glyph: "●", colour: INK, symbol: "circle", has: (p) => !points[p].label && points[p].proven },
  { name: "not proven", glyph: "◇", colour: "#b7791f", symbol: "diamond-open", has: (p) => !points[p].label && !points[p].proven },
  { name: "balanced compromise", glyph: "★", colour: ACCENT, symbol: "star", size: 15, has: (p) => p === state.balanced },
  { name: "pinned", glyph: "⬡", colour: THIRD, symbol: "hexagon-open", size: 22, has: (p) => p === state.pinned },
  ...[...new Set(points.map(({ label }) => label))].filter(Boolean).map((label, i) => {
    const [glyph, symbol] = [["□", "square-open"], ["△", "triangle-up-open"], ["▽", "triangle-down-open"]][i % 3];
    return { name: label, glyph, colour: MARK, symbol, size: 14, has: (p) => points[p].label === label };
  }),
];

function markers({ a, b }, chosen, marker, more = {}) {
  return {
    // WebGL draws over SVG, so a crowd would hide a star that is not drawn as the crowd is.
    type: hasWebGL && Math.max(chosen.length, state.shown.length) > 50 ? "scattergl" : "scatter", mode: "markers", marker, customdata: chosen,
    x: chosen.map((p) => points[p].levels[a]), y: chosen.map((p) => points[p].levels[b]),
    text: chosen.map((p) => descriptions[p]), hoverinfo: "text", ...more,
  };
}

// The ends of an objective's support, as levels, so that they share an axis with the point.
function support(place, r, corners) {
  const parameters = parametersAt(points[place].objectives, r);
  // A crisp value is its level. Rounded apart, the two would give an axis of no length.
  if (isCrisp(parameters)) return [points[place].levels[r], points[place].levels[r]];
  return [corners[0], corners[3]].map((k) => parameters[k] * data.shape.levelOfOne);
}

function bars({ a, b }, chosen, corners, line) {
  const x = [], y = [];
  for (const p of chosen) {
    const { levels } = points[p];
    x.push(...support(p, a, corners), null, levels[a], levels[a], null);
    y.push(levels[b], levels[b], null, ...support(p, b, corners), null);
  }
  return { x, y, mode: "lines", line, hoverinfo: "skip" };
}

function drawProjection(panel) {
  const mode = byId("uncertainty").value, corners = data.shape[mode] ?? data.shape.membership;
  const size = points.length < 60 ? 9 : points.length < 600 && panels.length === 1 ? 6 : state.shown.length < 3000 ? 4.5 : 2.5;
  const shown = new Set(state.shown), drawn = (list) => (hasWebGL ? list : sample(list, MOST_AS_SVG));
  const traces = [
    bars(panel, data.shape[mode] ? sample(state.shown, MOST_BARS) : [], corners, { color: "rgba(31,95,168,.13)", width: 1 }),
    ...pieceTraces(panel),
    ...otherTraces(panel, size),
    markers(panel, sample(places.filter((p) => !shown.has(p)), MOST_BARS), { color: FAINT, size }, { hoverinfo: "skip" }),
    ...KINDS.map((kind) => markers(panel, drawn(state.shown.filter(kind.has)), {
      color: kind.colour, symbol: kind.symbol, size: kind.size ?? size, line: { width: kind.symbol.endsWith("open") ? 1.5 : 0 },
    })),
  ];
  const [xaxis, yaxis] = [["x", panel.a], ["y", panel.b]].map(([side, r]) => ({ ...objectiveAxis(r), ...framing(traces, side, r) }));
  const frame = { xaxis, yaxis, uirevision: mode, shapes: selectionShapes(panel) };
  return Plotly.react(panel.node, traces, layout(panel.height, frame), CONFIG);
}

// An axis spans what the traces hold. The selected plan's bars are often far longer than the front, and run off the plot.
function framing(traces, side, r) {
  const [low, high] = traces.flatMap((trace) => trace[side]).filter((value) => value !== null)
    .reduce(([least, most], value) => [Math.min(least, value), Math.max(most, value)], ranges[r]);
  return differs(low, high) ? { range: [low - 0.06 * (high - low), high + 0.06 * (high - low)] } : {};
}

// The selection is drawn as shapes, which Plotly can move without drawing the markers again.
function selectionShapes({ a, b }) {
  const p = state.selected, [x, y] = [points[p].levels[a], points[p].levels[b]];
  const [[x0, x1], [y0, y1]] = [a, b].map((r) => support(p, r, data.shape.membership));
  const line = { color: "rgba(29,39,51,.35)", width: 1 };
  const cross = [{ type: "line", x0, x1, y0: y, y1: y, line }, { type: "line", x0: x, x1: x, y0, y1, line }];
  const ring = (levels, color) =>
    ({ type: "circle", xsizemode: "pixel", ysizemode: "pixel", xanchor: levels[a], yanchor: levels[b], x0: -10, x1: 10, y0: -10, y1: 10, line: { color, width: 2 } });
  const other = data.others.length && otherChoice();
  return [
    ...(byId("uncertainty").value === "none" ? [] : cross),
    ...(other ? [ring(other.front.points[other.place].levels, otherColour(other.index))] : []),
    ring(points[p].levels, DARK),
  ];
}

// 0 at an objective's worst level, 1 at its best.
function merit(place, r) {
  const [low, high] = ranges[r], share = high > low ? (points[place].levels[r] - low) / (high - low) : 0.5;
  return data.objectives[r].sign > 0 ? 1 - share : share;
}

function drawParallel() {
  const axes = data.objectives.map((_, r) => r), shown = new Set(state.shown);
  const lines = (chosen, line, more = { hoverinfo: "skip" }) => ({
    x: chosen.flatMap(() => [...axes, null]), y: chosen.flatMap((p) => [...axes.map((r) => merit(p, r)), null]), mode: "lines", line, ...more,
  });
  const visible = sample(state.shown, MOST_LINES), each = (list, value) => list.flatMap((p) => [...axes, null].map(() => value(p)));
  const live = (list, line) => lines(list, line, { customdata: each(list, (p) => p), text: each(list, (p) => descriptions[p]), hoverinfo: "text" });
  const crowded = data.objectives.some(({ name }) => 7 * name.length * axes.length > byId("parallel").offsetWidth);
  const opacity = Math.min(0.7, Math.max(0.1, 12 / visible.length));
  const ends = axes.flatMap((r) => [0, 1].map((top) => ({
    x: r, y: top, yshift: top ? 10 : -10, showarrow: false, bgcolor: "white", text: grouped(ranges[r][data.objectives[r].sign > 0 ? 1 - top : top]),
  })));
  return Plotly.react(byId("parallel"), [
    lines(sample(places.filter((p) => !shown.has(p)), MOST_BARS), { color: "rgba(213,219,227,.35)", width: 1 }),
    live(visible.filter((p) => points[p].proven), { color: `rgba(31,95,168,${opacity})`, width: 1 }),
    live(visible.filter((p) => !points[p].proven), { color: `rgba(183,121,31,${2 * opacity})`, width: 1, dash: "dot" }),
    lines(state.shown.filter((p) => p === state.balanced), { color: ACCENT, width: 4 }),
    lines([state.selected], { color: DARK, width: 2 }),
  ], layout(240, {
    annotations: ends,
    xaxis: axis("", { tickvals: axes, ticktext: data.objectives.map(({ name }) => literal(name)), tickangle: crowded ? -35 : 0, range: [-0.2, axes.length - 0.8], gridcolor: "#9aa5b4", fixedrange: true }),
    yaxis: axis("", { tickvals: [0, 1], ticktext: ["worst", "best"], range: [-0.12, 1.12], showgrid: false, fixedrange: true }),
  }), STILL);
}

const hasParallel = data.objectives.length > 2;

function drawFront() {
  const thinned = !hasWebGL && state.shown.length > MOST_AS_SVG ? ` (${grouped(MOST_AS_SVG)} drawn; limits reveal the rest)` : "";
  byId("count").textContent = `${grouped(state.shown.length)} of ${grouped(points.length)} plans within the limits${thinned}`;
  return Promise.all([...panels.map(drawProjection), hasParallel && drawParallel(), drawsSurface && drawSurface()]);
}

function showChoice() {
  const design = designOf(data, state.selected);
  showPoint(state.selected);
  showUsage();
  for (const show of [showOpenSites, showMap, showOther, showChanges, showPeriods, showHeld, showPlan]) show(design);
  remember();
}

function select(place) {
  state.selected = place;
  for (const panel of panels) Plotly.relayout(panel.node, { shapes: selectionShapes(panel) });
  if (hasParallel) drawParallel();
  if (drawsSurface) drawSurface();
  showChoice();
}

function pin(place) {
  state.pinned = place;
  drawLegend();
  drawFront();
  showChoice();
}

// As Front.choose: the least largest regret, then the least sum, with regrets scaled on the whole front.
const ownPlaces = data.balanced === null ? places : places.filter((p) => !points[p].label);
const regrets = (() => {
  const spans = data.objectives.map(({ sign }, r) => ownPlaces.reduce(([low, high], p) =>
    [Math.min(low, sign * points[p].levels[r]), Math.max(high, sign * points[p].levels[r])], [Infinity, -Infinity]));
  return points.map(({ levels }) => {
    const each = spans.map(([low, high], r) => (high - low > data.tolerances.rounding * Math.max(-low, high)
      ? (data.objectives[r].sign * levels[r] - low) / (high - low) : 0));
    return { largest: Math.max(...each), sum: total(each) };
  });
})();
const leastRegret = (list) => list.reduce((best, p) =>
  (best === null || (regrets[p].largest - regrets[best].largest || regrets[p].sum - regrets[best].sum) < 0 ? p : best), null);

function applyLimits() {
  const within = (p) => limits.every((limit, r) =>
    limit === null || data.objectives[r].sign * (points[p].levels[r] - limit) <= 1e-9 * Math.abs(limit));
  state.shown = places.filter(within);
  if (data.balanced !== null) state.balanced = leastRegret(ownPlaces.filter(within));
  if (!within(state.selected)) state.selected = state.balanced ?? leastRegret(state.shown) ?? state.selected;
  byId("none-within").hidden = state.shown.length > 0;
  byId("balanced").disabled = state.balanced === null;
  byId("previous").disabled = byId("next").disabled = !state.shown.length;
}

let redraw;
function filter() {
  applyLimits();
  clearTimeout(redraw);
  redraw = setTimeout(() => {
    showChoice();
    drawFront();
  }, 30);
}

function addLimit({ name, sign }, r) {
  const [low, high] = ranges[r], STEPS = 500, open = sign > 0 ? STEPS : 0;
  const label = `${name} at ${sign > 0 ? "most" : "least"}`;
  const slider = element("input", { type: "range", min: 0, max: STEPS, value: open, ariaLabel: label });
  const field = element("input", { type: "number", step: "any", placeholder: "no limit", id: `limit-${r}` });
  slider.oninput = () => {
    limits[r] = Number(slider.value) === open ? null : low + ((high - low) * slider.value) / STEPS;
    field.value = limits[r] === null ? "" : plain(limits[r]);
    filter();
  };
  const slide = () => (slider.value = limits[r] === null || high === low ? open : (STEPS * (limits[r] - low)) / (high - low));
  field.oninput = () => {
    limits[r] = field.value === "" ? null : Number(field.value);
    slide();
    filter();
  };
  field.value = limits[r] === null ? "" : plain(limits[r]);
  slide();
  byId("limits").append(element("label", { htmlFor: field.id }, label), slider, field);
  byId("reset").addEventListener("click", () => { field.value = ""; field.oninput(); });
}

function step(direction) {
  const { shown } = state;
  if (shown.length) select(shown[(shown.indexOf(state.selected) + direction + shown.length) % shown.length]);
}

function drawLegend() {
  const others = data.others.map(({ name }, i) => ({ name, glyph: "■", colour: otherColour(i) }));
  const own = KINDS.filter(({ has }) => places.some(has)).map((kind, i) => (others.length && !i ? { ...kind, name: `${data.name}: ${kind.name}` } : kind));
  fillLegend(byId("legend"), [...own, ...PIECES, ...others]);
}

// On paper the page has one narrow column, and long tables are cut short unless every row is asked for.
let routesWereOpen;
function setPrinting(printing) {
  if (printing && !state.printing) routesWereOpen = byId("routes").open;
  byId("routes").open = routesWereOpen || (printing && (byId("every-row").checked || !isLarge));
  state.printing = printing;
  document.body.classList.toggle("printing", printing);
  showChoice();
  for (const node of document.querySelectorAll(".js-plotly-plot")) {
    if (node.offsetWidth) Plotly.relayout(node, { width: printing ? node.offsetWidth : null, height: node.layout.height });
  }
}

function start() {
  const fuzzy = points.some(({ objectives }) => data.objectives.some((_, r) => objectives[r * SIZE] !== objectives[(r + 1) * SIZE - 1]));
  byId("uncertainty-choice").hidden = byId("bars-hint").hidden = !fuzzy;
  // Bars would hide the breaks between segments.
  byId("uncertainty").value = openEnds.length ? "none" : "selected";
  byId("uncertainty").onchange = drawFront;
  byId("balanced").hidden = data.balanced === null;
  byId("balanced").onclick = () => select(state.balanced);
  byId("previous").onclick = () => step(-1);
  byId("next").onclick = () => step(1);
  byId("curves").hidden = !fuzzy;
  byId("triangles").classList.toggle("crisp", !fuzzy);
  byId("pin").onclick = () => pin(state.pinned === state.selected ? null : state.selected);
  byId("unpin").onclick = () => pin(null);
  byId("to-pinned").onclick = () => select(state.pinned);
  byId("download").onclick = () => download(state.selected);
  byId("print").onclick = () => window.print();
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  recall();
  describeSurface();
  drawLegend();
  drawOpenings();
  data.objectives.forEach(addLimit);
  applyLimits();
  showChoice();
  drawFront().then(() => {
    for (const node of [...panels.map((panel) => panel.node), ...(hasParallel ? [byId("parallel")] : [])]) {
      node.on("plotly_click", ({ points: [hit] }) => hit?.customdata !== undefined && (Array.isArray(hit.customdata) ? pickOther(...hit.customdata) : select(hit.customdata)));
    }
    if (drawsSurface) listenToSurface();
  });
}

if (points.length) start();
else byId("main").hidden = true;
