// The selected point: its objectives as membership functions, and its plan as a table and a flow diagram.

const SIZE = Math.max(...data.shape.notation.flat()) + 1;
const MOST_FLOWS = 60, LARGEST_FLOWS = 20, MOST_ROWS = 1000;
const parametersAt = (list, place) => list.slice(place * SIZE, (place + 1) * SIZE);
const middle = (parameters) => (parameters[data.shape.membership[1]] + parameters[data.shape.membership[2]]) / 2;

function notation(parameters) {
  if (parameters[0] === parameters[SIZE - 1]) return plain(parameters[0]);
  return `(${data.shape.notation.map((group) => group.map((k) => plain(parameters[k])).join(", ")).join("; ")})`;
}

const cards = data.objectives.map(({ name }) => {
  const [level, value, plot] = ["level", "value", "plot"].map((className) => element("div", { className }));
  byId("triangles").append(element("div", {}, element("div", { className: "name" }, name), level, value, plot));
  return { level, value, plot };
});

function showPoint(place) {
  const point = data.points[place];
  const badge = (text, warning) => element("span", { className: warning ? "badge warning" : "badge" }, text);
  const standing = point.verdict ?? (point.proven ? "proven" : "not proven");
  byId("point-title").textContent = point.label ?? `Plan ${place + 1}`;
  byId("badges").replaceChildren(badge(standing, !point.proven), ...(place === data.balanced ? [badge("balanced")] : []));
  const gap = point.gap === null ? "" : ` It is within ${Number((100 * point.gap).toPrecision(2))}% of the best possible.`;
  byId("point-note").textContent = point.proven ? "" : `Feasible, but not proven Pareto optimal: ${point.note}.${gap}`;
  cards.forEach((card, r) => {
    const parameters = parametersAt(point.objectives, r);
    card.level.textContent = grouped(point.levels[r]);
    card.value.textContent = notation(parameters);
    drawMembership(card.plot, parameters);
  });
  showPlan(point);
}

function drawMembership(node, parameters) {
  const curve = (corners, y, more) => ({ x: corners.map((k) => parameters[k]), y, mode: "lines", hoverinfo: "x", ...more });
  Plotly.react(node, [
    curve(data.shape.membership, [0, 1, 1, 0], { line: { color: INK }, fill: "tozeroy", fillcolor: "rgba(31,95,168,.12)" }),
    curve(data.shape.nonMembership, [1, 0, 0, 1], { line: { color: ACCENT, dash: "4px,3px", width: 1.5 } }),
  ], layout(110, {
    margin: { l: 14, r: 6, t: 4, b: 20 },
    xaxis: axis("", { nticks: 4, fixedrange: true }),
    yaxis: axis("", { range: [-0.03, 1.05], tickvals: [0, 1], fixedrange: true }),
  }), STILL);
}

// A whole name is preferred, so that S1 does not also bring S10 to S199.
function matching(rows, query) {
  const having = (test) => rows.filter(({ names }) => names.some((name) => test(name.toLowerCase())));
  const exact = having((name) => name === query);
  return exact.length ? exact : having((name) => name.includes(query));
}

function showPlan(point) {
  const all = point.variables
    .map((variable, place) => ({ names: data.variables[variable], parameters: parametersAt(point.values, place) }))
    .filter(({ names }) => names);
  const rows = matching(all, byId("find").value.trim().toLowerCase());
  const header = data.routeColumns ? [...data.routeColumns, "amount"] : ["variable", "value"];
  fillTable(byId("plan"), header, rows.slice(0, MOST_ROWS).map((row) => [...row.names, notation(row.parameters)]));
  const notes = [`${rows.length < all.length ? `${rows.length} of ` : ""}${all.length} ${data.routeColumns ? "routes in use" : "variables are not zero"}.`];
  if (rows.length > MOST_ROWS) notes.push(`The table lists the first ${MOST_ROWS}.`);
  const flows = data.routeColumns ? rows.filter((row) => middle(row.parameters) > 0) : [];
  if (flows.length) notes.push("Bands show the most likely amounts.");
  if (flows.length > MOST_FLOWS) notes.push(`Only the ${LARGEST_FLOWS} largest are drawn; find a place by name to see all of its flows.`);
  byId("plan-note").textContent = notes.join(" ");
  byId("flows").hidden = !flows.length;
  flows.sort((a, b) => middle(b.parameters) - middle(a.parameters));
  if (flows.length) drawFlows(flows.length > MOST_FLOWS ? flows.slice(0, LARGEST_FLOWS) : flows);
}

function drawFlows(flows) {
  const nodes = new Map();
  const node = (side, name) => {
    if (!nodes.has(side + name)) nodes.set(side + name, { place: nodes.size, name, colour: side === "from" ? INK : THIRD });
    return nodes.get(side + name).place;
  };
  const link = {
    source: flows.map(({ names }) => node("from", names[0])),
    target: flows.map(({ names }) => node("to", names[1])),
    value: flows.map(({ parameters }) => middle(parameters)),
    customdata: flows.map(({ names, parameters }) =>
      `${literal(names[0])} → ${literal(names[1])}${names[2] ? ` via ${literal(names[2])}` : ""}<br>${notation(parameters)}`),
    hovertemplate: "%{customdata}<extra></extra>",
    color: "rgba(31,95,168,.2)",
  };
  const places = [...nodes.values()];
  const ends = { label: places.map(({ name }) => literal(name)), color: places.map(({ colour }) => colour) };
  const height = Math.min(640, Math.max(180, 9 * places.length));
  const diagram = { type: "sankey", arrangement: "fixed", link, node: { ...ends, pad: 6, thickness: 12, line: { width: 0 }, hoverinfo: "none" } };
  // A new plot, because Plotly animates from one diagram to the next, slowly.
  Plotly.newPlot(byId("flows"), [diagram], layout(height, { margin: { l: 2, r: 2, t: 12, b: 8 } }), STILL);
}
