// The selected plan's routes, each with its share of every objective. A large network shows them on demand.

const MOST_ROWS = 300, ROWS_ON_PAPER = 25;
const nameColumns = data.routeColumns ?? ["variable"], productColumn = nameColumns.indexOf("product");
const printsAll = () => state.printing && byId("every-row").checked;
const listed = (rows) => (printsAll() || rows.length <= MOST_ROWS ? rows : rows.slice(0, state.printing ? ROWS_ON_PAPER : MOST_ROWS));
const cutNote = (rows) => (listed(rows).length < rows.length ? `The table lists the first ${grouped(listed(rows).length)} of ${grouped(rows.length)} rows; a print “with every row” has all.` : "");
const query = () => byId("find").value.trim().toLowerCase();
const isLarge = Boolean(data.routeColumns) && data.points.some(({ variables }) => variables.filter((variable) => data.variables[variable]).length > MOST_FLOWS);
let sortedBy = null;

function meter(share, text, className = "") {
  const bar = element("span", { className: `meter ${className}` }, text);
  bar.style.setProperty("--share", `${100 * Math.min(1, Math.max(0, share))}%`);
  return bar;
}

const shareMeter = (part, whole) => (whole ? meter(part / whole, percent(part / whole)) : "–");

// A whole name is preferred, so that S1 does not also bring S10 to S199.
function matching(rows) {
  const sought = query(), having = (test) => rows.filter(({ names }) => names.some((name) => test(name.toLowerCase())));
  if (!sought) return [...rows];
  const exact = having((name) => name === sought);
  return exact.length ? exact : having((name) => name.includes(sought));
}

function shareHeading({ name }, r) {
  const onclick = () => { sortedBy = sortedBy === r ? null : r; showPlan(designOf(data, state.selected)); };
  return element("button", { className: "sort", title: "Sort by this share", onclick }, `share of ${name}${sortedBy === r ? " ↓" : ""}`);
}

function amountHeading(rows) {
  const triangles = !data.shape.inSpreads && data.shape.notation[0].length === 3 && rows.some(({ parameters }) => !isCrisp(parameters));
  return `${data.routeColumns ? "amount" : "value"}${triangles ? " (low, likely, high)" : ""}`;
}

// What the objectives owe to something other than routes.
function remainders(design, added) {
  const share = (rows, r) => total(rows.map(({ variable }) => added.get(variable)?.[r] ?? 0)) / design.levels[r];
  const parts = { "Open sites": design.sites, Stock: design.stock, "Unmet demand": design.unmet }, all = [design.flows, ...Object.values(parts)].flat();
  return [...Object.entries(parts).map(([title, rows]) => [title, (r) => share(rows, r)]), ["Due to none of these", (r) => 1 - share(all, r)]].flatMap(([title, of]) => {
    const shares = data.objectives.flatMap(({ name }, r) => (design.levels[r] && Math.abs(of(r)) >= 5e-4 ? [`${percent(of(r))} of ${name}`] : []));
    return shares.length ? [`${title}: ${shares.join(", ")}.`] : [];
  });
}

function showRoutes(design, rows, added) {
  const part = ({ variable }, r) => added.get(variable)?.[r] ?? 0;
  if (sortedBy !== null) rows.sort((a, b) => Math.abs(part(b, sortedBy)) - Math.abs(part(a, sortedBy)));
  else if (rows.length > MOST_ROWS) rows.sort((a, b) => middle(b.parameters) - middle(a.parameters));
  const vehicles = new Map(design.vehicles.flatMap(({ variable, parameters }) => data.bearers[variable].map((flow) => [flow, notation(parameters)])));
  const trucked = (cell) => (vehicles.size ? [cell] : []);
  fillTable(byId("plan"), [...nameColumns, amountHeading(design.flows), ...trucked(productColumn < 0 ? "vehicles" : "vehicles, all products"), ...data.objectives.map(shareHeading)],
    listed(rows).map((row) => [...row.names, notation(row.parameters), ...trucked(vehicles.get(row.variable) ?? ""), ...design.levels.map((level, r) => shareMeter(part(row, r), level))]),
    nameColumns.length);
  byId("routes-note").textContent = cutNote(rows);
}

function showPlan(design) {
  const all = design.flows, added = contributions(state.selected), network = Boolean(data.routeColumns);
  const rows = printsAll() || (state.printing && !isLarge) ? [...all] : matching(inView(all));
  const flows = network ? rows.filter((row) => middle(row.parameters) > 0) : [];
  byId("plan-title").textContent = `${design.title}: ${network ? "sites and routes" : "variables"}`;
  byId("plan-note").textContent = [
    `${rows.length < all.length ? `${grouped(rows.length)} of ` : ""}${grouped(all.length)} ${network ? "routes in use" : "variables are not zero"}${viewInWords() && ` (${viewInWords()})`}.`,
    flows.length && "Bands and totals show the likely amounts.",
    design.vehicles.length && `They take ${counted(amountOf(inView(design.vehicles)), "vehicle")}.`,
    Object.keys(data.bearers).length && "Shares include fixed charges.",
    ...remainders(design, added),
  ].filter(Boolean).join(" ");
  byId("overview").hidden = byId("routes-title").hidden = !network;
  byId("routes-title").textContent = `${rows.length < all.length ? "The" : "All"} ${counted(rows.length, "route")}${query() && rows.length < all.length ? ` of “${byId("find").value.trim()}”` : ""}, one by one`;
  showRoutes(design, rows, added);
  if (network) showSiteTotals(design, added);
  byId("flows").hidden = !flows.length;
  if (flows.length) drawFlows(rows, Boolean(query()));
}

if (productColumn >= 0) {
  const products = new Set(data.variables.map((names) => names?.[productColumn]).filter(Boolean));
  byId("product").append(new Option("All products", ""), ...[...products].map((name) => new Option(name, name)));
  byId("product").hidden = false;
}
byId("routes").open = !isLarge;
byId("every-row-choice").hidden = data.variables.length <= MOST_ROWS && data.allowances.names.length <= MOST_ROWS && !isLarge;
byId("product").onchange = byId("period").onchange = () => showChoice();
byId("find").oninput = () => {
  byId("routes").open = !isLarge || Boolean(query());
  showChoice();
};
