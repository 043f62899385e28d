// A plan as a flow diagram: sources on the left, depots between, destinations on the right.

const MOST_FLOWS = 60, LARGEST_FLOWS = 20, MOST_SENDERS = 30;

// Every unit is drawn. Where routes are too many, those of one sender share a band, and then the smallest senders do.
function bandsOf(flows, keepLargest) {
  const end = (kind, name, key = name) => ({ kind, name, key: `${kind} ${key}` });
  const band = (rows, from, to) => ({ from, to, amount: amountOf(rows), text: rows.length > 1 ? grouped(amountOf(rows)) : notation(rows[0].parameters) });
  const sender = ({ from, fromDepot }) => end(fromDepot ? "depot" : "source", from), receiver = ({ to, toDepot }) => end(toDepot ? "depot" : "destination", to);
  if (flows.length <= MOST_FLOWS && !periods.length) return flows.map((flow) => ({ ...band([flow], sender(flow), receiver(flow)), detail: flow.names.slice(2) }));
  const largestFirst = (groups) => [...groups.values()].sort((a, b) => amountOf(b) - amountOf(a));
  const lanes = largestFirst(groupedBy(flows, ({ from, to }) => JSON.stringify([from, to])));
  const kept = new Set(lanes.length <= MOST_FLOWS ? lanes : keepLargest ? lanes.slice(0, LARGEST_FLOWS) : []);
  const senders = largestFirst(groupedBy(flows, senderOf)), named = new Set(senders.slice(0, MOST_SENDERS).map(([flow]) => senderOf(flow)));
  const site = (one) => (named.has(one.key) ? one : end(one.kind, `other ${one.kind}s`, "\0"));
  const others = groupedBy(lanes.filter((lane) => !kept.has(lane)).flat(), (flow) => JSON.stringify([site(sender(flow)).key, flow.toDepot && site(receiver(flow)).key]));
  return [
    ...[...kept].map((rows) => band(rows, sender(rows[0]), receiver(rows[0]))),
    ...[...others].map(([key, rows]) => band(rows, site(sender(rows[0])), rows[0].toDepot ? site(receiver(rows[0]))
      : end("destination", counted(new Set(rows.map(({ to }) => to)).size, kept.size ? "other destination" : "destination"), key))),
  ];
}

function drawFlows(flows, keepLargest) {
  const bands = bandsOf(flows, keepLargest).filter(({ amount }) => amount > 0), nodes = new Map();
  const node = (end) => (nodes.get(end.key) ?? nodes.set(end.key, { ...end, place: nodes.size }).get(end.key)).place;
  const link = {
    source: bands.map(({ from }) => node(from)),
    target: bands.map(({ to }) => node(to)),
    value: bands.map(({ amount }) => amount),
    customdata: bands.map(({ from, to, detail = [], text }) => `${[`${from.name} → ${to.name}`, ...detail].filter(Boolean).map(literal).join(" · ")}<br>${text}`),
    hovertemplate: "%{customdata}<extra></extra>",
    color: "rgba(31,95,168,.2)",
  };
  const places = [...nodes.values()];
  const ends = { label: places.map(({ name }) => literal(name)), color: places.map(({ kind }) => ROLE_COLOURS[kind]) };
  const tallest = Math.max(...[...groupedBy(places, ({ kind }) => kind).values()].map(({ length }) => length));
  const diagram = { type: "sankey", arrangement: "fixed", link, node: { ...ends, pad: 12, thickness: 12, line: { width: 0 }, hoverinfo: "none" } };
  // A new plot, because Plotly animates from one diagram to the next, slowly.
  Plotly.newPlot(byId("flows"), [diagram], layout(Math.min(900, Math.max(220, 26 * tallest, Math.min(460, 18 * bands.length))), { margin: { l: 2, r: 2, t: 12, b: 14 } }), STILL);
}
