// The selected plan as a table of routes, each with its share of every objective.

const MOST_FLOWS = 60, LARGEST_FLOWS = 20, MOST_ROWS = 300;
const nameColumns = data.routeColumns ?? ["variable"], productColumn = nameColumns.indexOf("product");
const listed = (rows) => (state.printing ? rows : rows.slice(0, MOST_ROWS));
const cutNote = (rows) => (listed(rows).length < rows.length ? `The table lists the first ${grouped(MOST_ROWS)}; a print has all.` : "");
let sortedBy = null;

function meter(share, text, className = "") {
  const bar = element("span", { className: `meter ${className}` }, text);
  bar.style.setProperty("--share", percent(Math.min(1, Math.max(0, share))));
  return bar;
}

// A whole name is preferred, so that S1 does not also bring S10 to S199.
function matching(rows, query) {
  const having = (test) => rows.filter(({ names }) => names.some((name) => test(name.toLowerCase())));
  const exact = having((name) => name === query);
  return exact.length ? exact : having((name) => name.includes(query));
}

function shareHeading({ name }, r) {
  const onclick = () => { sortedBy = sortedBy === r ? null : r; showPlan(); };
  return element("button", { className: "sort", title: "Sort by this share", onclick }, `share of ${name}${sortedBy === r ? " ↓" : ""}`);
}

function showPlan() {
  const { levels } = data.points[state.selected], all = routesOf(state.selected), product = byId("product").value;
  const wanted = all.filter(({ names }) => !product || names[productColumn] === product);
  const rows = state.printing ? all : matching(wanted, byId("find").value.trim().toLowerCase());
  if (sortedBy !== null) rows.sort((a, b) => Math.abs(b.added[sortedBy]) - Math.abs(a.added[sortedBy]));
  const share = (added, r) => (levels[r] ? meter(added / levels[r], percent(added / levels[r])) : "–");
  const triangles = !data.shape.inSpreads && data.shape.notation[0].length === 3 && all.some(({ parameters }) => !isCrisp(parameters));
  const amount = `${data.routeColumns ? "amount" : "value"}${triangles ? " (low, likely, high)" : ""}`;
  fillTable(byId("plan"), [...nameColumns, amount, ...data.objectives.map(shareHeading)],
    listed(rows).map((row) => [...row.names, notation(row.parameters), ...row.added.map(share)]));
  const flows = data.routeColumns ? rows.filter((row) => middle(row.parameters) > 0) : [];
  const rest = data.objectives.flatMap(({ name }, r) => {
    const left = levels[r] ? 1 - all.reduce((sum, { added }) => sum + added[r], 0) / levels[r] : 0;
    return Math.abs(left) >= 5e-4 ? [`${percent(left)} of ${name}`] : [];
  });
  byId("plan-title").textContent = `${titleOf(state.selected)}: ${data.routeColumns ? "routes" : "variables"}`;
  byId("plan-note").textContent = [
    `${rows.length < all.length ? `${rows.length} of ` : ""}${all.length} ${data.routeColumns ? "routes in use" : "variables are not zero"}.`,
    cutNote(rows),
    flows.length && "Bands show the likely amounts.",
    flows.length > MOST_FLOWS && `Only the ${LARGEST_FLOWS} largest are drawn; find a place by name to see all of its flows.`,
    Object.keys(data.bearers).length && "Shares include fixed charges.",
    rest.length && `Due to none of these: ${rest.join(", ")}.`,
  ].filter(Boolean).join(" ");
  byId("flows").hidden = !flows.length;
  flows.sort((a, b) => middle(b.parameters) - middle(a.parameters));
  if (flows.length) drawFlows(flows.length > MOST_FLOWS ? flows.slice(0, LARGEST_FLOWS) : flows);
}

if (productColumn >= 0) {
  const products = new Set(data.variables.map((names) => names?.[productColumn]).filter(Boolean));
  byId("product").append(new Option("All products", ""), ...[...products].map((name) => new Option(name, name)));
  byId("product").hidden = false;
}
byId("find").oninput = byId("product").onchange = showPlan;
