// What the selected plan uses of each supply, throughput, capacity or other limit, and what it leaves.

const { allowances } = data;
const CASES = {
  lowest: (parameters) => parameters[0],
  low: (parameters) => parameters[data.shape.membership[0]],
  likely: middle,
  high: (parameters) => parameters[data.shape.membership[3]],
  highest: (parameters) => parameters[SIZE - 1],
};

// What no single case shows: the highest use of an upper limit against that limit at its lowest.
function mixedNote(uses, bounds) {
  const over = allowances.names.map((name, i) => ({ name, i, used: uses[i][SIZE - 1], limit: bounds[i][0] }))
    .filter(({ i, used, limit }) => allowances.relations[i] > 0 && used > limit && differs(used, limit));
  if (!over.length) return "";
  const { name, used, limit } = over.reduce((a, b) => (b.used - b.limit > a.used - a.limit ? b : a));
  const others = over.length > 1 ? `, the most of ${over.length} that fall short` : "";
  return `With use at its highest and limits at their lowest, ${name} is ${grouped(used - limit)} short${others}.`;
}

function showUsage() {
  const plan = planAt(state.selected), pick = CASES[byId("case").value], only = printsAll() || (state.printing && allowances.names.length <= MOST_ROWS) ? "" : byId("usage-kind").value;
  const [uses, bounds] = [allowances.used, allowances.limit].map((forms) => evaluate(forms, plan));
  const rows = allowances.names.map((name, i) => {
    const [used, limit, ceiling] = [pick(uses[i]), pick(bounds[i]), allowances.relations[i] > 0];
    const spare = differs(used, limit) ? (allowances.relations[i] < 0 ? used - limit : limit - used) : 0;
    return { name, kind: allowances.kinds[i], used, limit, spare, ceiling, share: limit > 0 ? (spare ? used / limit : 1) : null };
  }).filter(({ kind, used, limit }) => (!only || kind === only) && (used || limit || !data.routeColumns));
  rows.sort((a, b) => b.ceiling - a.ceiling || (b.share ?? 0) - (a.share ?? 0));
  const gauge = ({ share, spare, ceiling }) => (share === null ? "" : meter(share, percent(share), ceiling ? (spare > 0 ? "" : "full") : spare < 0 ? "full" : "met"));
  fillTable(byId("usage"), ["name", "kind", "used", "limit", "spare", ""],
    listed(rows).map((row) => [row.name, row.kind, grouped(row.used), grouped(row.limit), grouped(row.spare), gauge(row)]), 2);
  const ceilings = rows.filter(({ ceiling }) => ceiling);
  byId("usage-note").textContent = [
    ceilings.length && `Used in full: ${ceilings.filter(({ spare }) => spare <= 0).length} of ${ceilings.length} upper limits.`,
    rows.some(({ ceiling, spare }) => !ceiling && spare) && "For a lower limit, spare is the excess over it; below zero, the shortage.",
    !byId("case").hidden && "A case takes all the data low, likely or high together.",
    mixedNote(uses, bounds),
    cutNote(rows),
  ].filter(Boolean).join(" ");
}

byId("usage-section").hidden = !allowances.names.length;
byId("usage-kind").append(new Option("All kinds", ""), ...[...new Set(allowances.kinds)].map((kind) => new Option(kind, kind)));
byId("case").append(...Object.keys(CASES)
  .filter((name) => !name.endsWith("est") || numbers.some((number) => CASES[name](number) !== CASES[name.slice(0, -3)](number)))
  .map((name) => new Option(`${name} case`, name, false, name === "likely")));
byId("case").hidden = numbers.every(isCrisp);
byId("usage-kind").onchange = byId("case").onchange = showUsage;
