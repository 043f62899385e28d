// A plan as a planner sees it: flows, open sites, stock and unmet demand. It may be of this front or of one beside it.

const fronts = [data, ...data.others];
const ROLE_COLOURS = { source: INK, depot: "#b7791f", destination: THIRD };
const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
const amountOf = (rows) => total(rows.map(({ parameters }) => middle(parameters)));
const siteKey = ({ kind, name }) => `${kind} ${name}`;

function groupedBy(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) (groups.get(keyOf(row)) ?? groups.set(keyOf(row), []).get(keyOf(row))).push(row);
  return groups;
}

function designOf(front, place) {
  const plan = planAt(place, front), { sites, stock, unmet, vehicles } = front.design, depots = new Set(front.depots);
  const [product, period] = ["product", "period"].map((column) => front.routeColumns?.indexOf(column));
  const present = (listing) => listing.filter(({ variable }) => plan.has(variable)).map((row) => ({ ...row, parameters: plan.get(row.variable) }));
  const flows = [...plan].filter(([variable]) => front.variables[variable]).map(([variable, parameters]) => {
    const names = front.variables[variable], [from, to] = names;
    return { variable, parameters, names, from, to, product: names[product], period: names[period], fromDepot: depots.has(from), toDepot: depots.has(to) };
  });
  return {
    front, flows, title: titleOf(place, front), levels: front.points[place].levels, stock: present(stock), unmet: present(unmet), vehicles: present(vehicles),
    sites: sites.map((site) => ({ ...site, open: site.variable === undefined ? null : plan.has(site.variable) })),
  };
}

const senderOf = ({ from, fromDepot }) => `${fromDepot ? "depot" : "source"} ${from}`;

// What the controls leave of a list of flows, stock or shortages.
function inView(rows) {
  const [product, period] = [byId("product").value, byId("period").value];
  return rows.filter((row) => (!product || (row.product ?? product) === product) && (!period || (row.period ?? period) === period));
}

const viewInWords = () => [byId("product").value, byId("period").value && `period ${byId("period").value}`].filter(Boolean).join(", ");

function someNames(names, most = 12) {
  return names.length <= most ? names.join(", ") : `${names.slice(0, most - 2).join(", ")} and ${grouped(names.length - most + 2)} more`;
}

// A button that narrows the routes and the map to one place, or widens them again.
const placeButton = (name) => element("button", { className: "link", title: "Show only this place's routes", onclick: () => focusOn(name) }, name);

function focusOn(name) {
  byId("find").value = byId("find").value === name ? "" : name;
  byId("find").oninput();
}
