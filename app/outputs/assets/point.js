// The selected point: its objectives as membership functions, and the rates of trade between them.

const titleOf = (place, front = data) => front.points[place].label ?? `Plan ${(front.places?.[place] ?? place) + 1}`;
const badge = (text, warning) => element("span", { className: warning ? "badge warning" : "badge" }, text);

function inWords(parameters) {
  if (isCrisp(parameters)) return "certain";
  const [low, from, to, high] = data.shape.membership.map((k) => grouped(parameters[k]));
  const [lowest, highest] = [0, SIZE - 1].map((k) => grouped(parameters[k]));
  const outer = lowest === low && highest === high ? "" : `\nouter ${lowest} to ${highest}`;
  return `low ${low}\nlikely ${from === to ? from : `${from} to ${to}`}\nhigh ${high}${outer}`;
}

const cards = data.objectives.map(({ name }) => {
  const [level, value, plot] = ["level", "value", "plot"].map((className) => element("div", { className }));
  byId("triangles").append(element("div", {}, element("div", { className: "name" }, name), level, value, plot));
  return { level, value, plot };
});

function showPoint(place) {
  const point = data.points[place];
  const standing = point.verdict ?? (point.proven ? "proven" : "not proven");
  byId("point-title").textContent = titleOf(place);
  byId("badges").replaceChildren(...[
    badge(standing, !point.proven),
    place === state.balanced && badge("balanced"),
    place === state.pinned && badge("pinned"),
    !state.shown.includes(place) && badge("outside the limits", true),
  ].filter(Boolean));
  const gap = point.gap === null ? "" : ` It is within ${Number((100 * point.gap).toPrecision(2))}% of the best possible.`;
  byId("point-note").textContent = point.proven ? "" : `Feasible, but not proven Pareto optimal: ${point.note}.${gap}`;
  cards.forEach((card, r) => {
    const parameters = parametersAt(point.objectives, r);
    card.level.textContent = grouped(point.levels[r]);
    card.value.textContent = inWords(parameters);
    drawMembership(card.plot, parameters);
  });
  showTrade(point);
}

const conceded = element("select", { id: "conceded", ariaLabel: "The objective to give up", onchange: () => showTrade(data.points[state.selected]) },
  ...data.objectives.map(({ name }, r) => element("option", { value: r }, name)));
const bought = element("span");
byId("trade").append("From here, giving up one unit of ", conceded, bought);

// No feasible plan lies beyond the hyperplane with this normal, so its slopes bound every trade.
function showTrade({ normal }) {
  byId("trade").hidden = !normal || data.objectives.length < 2;
  if (!normal) return;
  const a = Number(conceded.value);
  const gains = data.objectives.flatMap(({ name }, b) => (b !== a && normal[b] > 0
    ? [", or ", element("b", {}, grouped(Number((normal[a] / normal[b]).toPrecision(3)))), ` of ${name}`] : []));
  bought.replaceChildren(...(gains.length ? [" buys at most ", ...gains.slice(1), "."] : [" has no known rate."]));
}

function drawMembership(node, parameters) {
  const curves = data.shape.curves.map(({ label, inverted, weights, degrees }) => ({
    x: weights.map((row) => total(row.map((weight, k) => weight * parameters[k]))),
    y: degrees, name: label, mode: "lines", hoverinfo: "x",
    ...(inverted ? { line: { color: ACCENT, dash: "4px,3px", width: 1.5 } }
      : { line: { color: INK }, fill: "tozeroy", fillcolor: "rgba(31,95,168,.12)" }),
  }));
  Plotly.react(node, curves, layout(110, {
    margin: { l: 14, r: 6, t: 4, b: 20 },
    xaxis: axis("", { nticks: 4, fixedrange: true }),
    yaxis: axis("", { range: [-0.03, 1.05], tickvals: [0, 1], fixedrange: true }),
  }), STILL);
}
