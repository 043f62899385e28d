// A plan as a flow diagram: sources on the left, depots between, destinations on the right.

const depots = new Set(data.depots);

function drawFlows(flows) {
  const nodes = new Map(), COLOURS = { from: INK, depot: "#b7791f", to: THIRD };
  const node = (end, name) => {
    const side = depots.has(name) ? "depot" : end, key = `${side} ${name}`;
    if (!nodes.has(key)) nodes.set(key, { place: nodes.size, name, side });
    return nodes.get(key).place;
  };
  const link = {
    source: flows.map(({ names }) => node("from", names[0])),
    target: flows.map(({ names }) => node("to", names[1])),
    value: flows.map(({ parameters }) => middle(parameters)),
    customdata: flows.map(({ names: [from, to, ...rest], parameters }) =>
      `${[`${from} → ${to}`, ...rest].filter(Boolean).map(literal).join(" · ")}<br>${notation(parameters)}`),
    hovertemplate: "%{customdata}<extra></extra>",
    color: "rgba(31,95,168,.2)",
  };
  const places = [...nodes.values()];
  const ends = { label: places.map(({ name }) => literal(name)), color: places.map(({ side }) => COLOURS[side]) };
  const tallest = Math.max(...Object.keys(COLOURS).map((side) => places.filter((place) => place.side === side).length));
  const diagram = { type: "sankey", arrangement: "fixed", link, node: { ...ends, pad: 12, thickness: 12, line: { width: 0 }, hoverinfo: "none" } };
  // A new plot, because Plotly animates from one diagram to the next, slowly.
  Plotly.newPlot(byId("flows"), [diagram], layout(Math.min(900, Math.max(220, 28 * tallest, Math.min(500, 18 * flows.length))), { margin: { l: 2, r: 2, t: 12, b: 8 } }), STILL);
}
