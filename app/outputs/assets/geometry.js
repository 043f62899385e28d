// What a front has besides its points: segments, rays, and with three objectives a surface.

const openEnds = data.segments.flatMap(({ ends, open }) => ends.filter((_, k) => open[k]));
const PIECES = [
  { name: "segment: every blend of its ends is optimal", glyph: "━", colour: INK, present: data.segments.length },
  { name: "open end: itself dominated", glyph: "○", colour: INK, present: openEnds.length },
  { name: "ray: the front goes on without end", glyph: "⇢", colour: INK, present: data.rays.length },
].filter(({ present }) => present);

// The part of a line between two rows of levels that is within the limits, or null.
function clipped([from, to]) {
  let first = 0, last = 1;
  limits.forEach((limit, r) => {
    if (limit === null) return;
    const [start, end] = [from, to].map((levels) => data.objectives[r].sign * (levels[r] - limit));
    if (start > 0) first = Math.max(first, end > 0 ? Infinity : start / (start - end));
    else if (end > 0) last = Math.min(last, start / (start - end));
  });
  return first > last ? null : [first, last].map((share) => from.map((level, r) => level + share * (to[r] - level)));
}

function pieceTraces({ a, b }) {
  const lines = (name, list, line, more = {}) => ({
    name, x: list.flatMap(([from, to]) => [from[a], to[a], null]), y: list.flatMap(([from, to]) => [from[b], to[b], null]),
    mode: "lines", line, hoverinfo: "skip", ...more,
  });
  const segments = data.segments.map(({ ends }) => ends), rays = data.rays.map(clipped).filter(Boolean);
  const heads = { symbol: "arrow", angleref: "previous", color: INK, size: rays.flatMap(() => [0, 12, 0]), opacity: 1 };
  return [
    lines("beyond the limits", limits.some((limit) => limit !== null) ? [...segments, ...data.rays] : [], { color: FAINT, width: 2 }),
    lines("segments", segments.map(clipped).filter(Boolean), { color: INK, width: 2 }),
    lines("rays", rays, { color: INK, width: 2, dash: "dot" }, { mode: "lines+markers", marker: heads }),
    {
      name: "open ends", x: openEnds.map((levels) => levels[a]), y: openEnds.map((levels) => levels[b]), mode: "markers",
      marker: { color: "white", size: 9, line: { color: openEnds.map((end) => (clipped([end, end]) ? INK : FAINT)), width: 1.5 } },
      hovertemplate: "Open end, dominated: %{x:,.6~r}, %{y:,.6~r}<extra></extra>",
    },
  ].filter(({ x }) => x.length);
}

const drawsSurface = Boolean(data.surface && element("canvas").getContext("webgl"));

function describeSurface() {
  byId("surface-section").hidden = !data.surface;
  if (!data.surface) return;
  byId("surface-note").textContent = [
    data.surface.exact
      ? "This surface is exact: every point of it is a Pareto optimal blend of the plans at its corners."
      : "This surface interpolates a sample. Every point of it is a feasible blend of listed plans, but the true front may be better between them.",
    drawsSurface ? "Drag to turn it; click to see the nearest plan." : "This browser cannot draw it, as it has no WebGL.",
  ].join(" ");
}

function drawSurface() {
  const shown = new Set(state.shown), faces = data.surface.faces.filter((face) => face.every((p) => shown.has(p)));
  const at = (list) => Object.fromEntries(["x", "y", "z"].map((name, r) => [name, list.map((p) => points[p].levels[r])]));
  const dots = (list, marker) => ({
    type: "scatter3d", mode: "markers", ...at(list), marker, customdata: list, text: list.map((p) => descriptions[p]), hoverinfo: "text",
  });
  const mesh = {
    type: "mesh3d", ...at(places), i: faces.map((face) => face[0]), j: faces.map((face) => face[1]), k: faces.map((face) => face[2]),
    intensity: places.map((p) => merit(p, 2)), colorscale: [[0, "#d6e6f8"], [1, "#3f7fc6"]], showscale: false, flatshading: true,
    lighting: { ambient: 0.75, diffuse: 0.35, specular: 0, facenormalsepsilon: 0 }, customdata: places, text: descriptions, hoverinfo: "text",
  };
  const side = (r) => ({ title: { text: literal(data.objectives[r].name) }, nticks: 5, showspikes: false });
  const [x, y, z] = data.objectives.map(({ sign }) => sign);
  const scene = { xaxis: side(0), yaxis: side(1), zaxis: side(2), aspectmode: "cube", camera: { eye: { x: 1.65 * x, y: 1.25 * y, z: 0.8 * z }, center: { z: -0.15 } } };
  return Plotly.react(byId("surface"), [
    ...(faces.length ? [mesh] : []),
    dots(state.shown.length <= MOST_LINES ? state.shown : [], { color: INK, size: 2 }),
    dots(state.shown.filter((p) => p === state.balanced), { color: ACCENT, size: 5, symbol: "diamond" }),
    dots([state.selected], { color: DARK, size: 9, symbol: "circle-open" }),
  ], layout(440, { scene, uirevision: "kept", margin: { l: 0, r: 0, t: 0, b: 0 } }), { ...STILL, scrollZoom: false });
}

// Plotly reports a click in a scene while it draws, and again for as long as the button is down. So the last
// point under the pointer is taken instead, when the button rises where it fell.
function listenToSurface() {
  const node = byId("surface");
  let under, pressed = [];
  node.on("plotly_hover", ({ points: [hit] }) => (under = hit.data.customdata[hit.pointNumber]));
  node.on("plotly_unhover", () => (under = undefined));
  node.addEventListener("pointerdown", ({ x, y }) => (pressed = [x, y, under]), true);
  node.addEventListener("pointerup", ({ x, y }) => {
    if (pressed[2] !== undefined && Math.hypot(x - pressed[0], y - pressed[1]) < 4) select(pressed[2]);
  }, true);
}
