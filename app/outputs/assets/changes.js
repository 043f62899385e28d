// What one plan changes from another: the selected from the pinned one, and a second front's from the selected.

const signed = (value, write = grouped) => `${value < 0 ? "−" : "+"}${write(Math.abs(value))}`;

function objectiveChanges(before, after) {
  return data.objectives.map(({ name, sign }, r) => {
    const [from, to] = [before.levels[r], after.levels[r]], better = sign * (to - from) < 0;
    const text = `${signed(to - from)}${from ? ` (${signed((to - from) / Math.abs(from), percent)})` : ""} ${better ? "better" : "worse"}`;
    return [name, grouped(from), grouped(to), differs(from, to) ? element("span", { className: better ? "better" : "worse" }, text) : "same"];
  });
}

// Routes are matched by name, in the columns that both networks have.
function flowChanges(...designs) {
  const [mine, theirs] = designs.map(({ front }) => front.routeColumns ?? ["variable"]), shared = mine.filter((column) => theirs.includes(column));
  const [before, after] = designs.map(({ flows }, side) => {
    const columns = shared.map((column) => [mine, theirs][side].indexOf(column));
    const groups = groupedBy(shared.length ? flows : [], ({ names }) => JSON.stringify(columns.map((column) => names[column])));
    return new Map([...groups].map(([key, rows]) => [key, ZERO.map((_, k) => total(rows.map(({ parameters }) => parameters[k])))]));
  });
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((key) => {
    const [from, to] = [before, after].map((plan) => plan.get(key) ?? ZERO);
    if (!from.some((value, k) => differs(value, to[k]))) return [];
    const by = differs(middle(from), middle(to)) ? middle(to) - middle(from) : 0;
    return [{ names: JSON.parse(key), from, to, by, how: from === ZERO ? "opened" : to === ZERO ? "closed" : "changed" }];
  }).sort((a, b) => Math.abs(b.by) - Math.abs(a.by));
}

// A site that cannot be closed counts as open, and one that a network lacks as closed.
function siteChanges(...designs) {
  const [before, after] = designs.map(({ sites }) => new Map(sites.filter(({ open }) => open !== false).map((site) => [siteKey(site), site.name])));
  return [["Opens", after, before], ["Closes", before, after]].flatMap(([title, these, those]) => {
    const names = [...these].filter(([key]) => !those.has(key)).map(([, name]) => name);
    return names.length ? [`${title} ${someNames(names)}.`] : [];
  });
}

// Fills the two tables, and says in a sentence what changes.
function compare(before, after, titles, objectivesTable, flowsTable) {
  const rows = flowChanges(before, after);
  fillTable(objectivesTable, ["objective", ...titles, "change"], objectiveChanges(before, after));
  const amount = (parameters) => element("span", { title: notation(parameters) }, parameters === ZERO ? "–" : grouped(middle(parameters)));
  const label = ([first, second, ...rest]) => [second === undefined ? first : `${first} → ${second}`, ...rest].filter(Boolean).join(" · ");
  flowsTable.hidden = !rows.length;
  fillTable(flowsTable, [data.routeColumns ? "route" : "variable", ...titles, "change"],
    listed(rows).map(({ names, from, to, by }) => [label(names), amount(from), amount(to), by ? signed(by) : "in other cases"]));
  if (!data.routeColumns !== !after.front.routeColumns) return ["Only one of the two is a network, so only their objectives are compared."];
  const counts = ["opened", "closed", "changed"].map((kind) => `${grouped(rows.filter(({ how }) => how === kind).length)} ${kind}`);
  return [
    ...siteChanges(before, after).flatMap((sentence) => [element("b", {}, sentence), " "]),
    `${data.routeColumns ? `Routes: ${counts.join(", ")}` : `Variables that differ: ${rows.length}`}. Amounts are the likely ones. ${cutNote(rows)}`,
  ];
}

function showChanges(design) {
  const { pinned, selected } = state, same = pinned === selected;
  byId("pin").textContent = same ? "Unpin" : pinned === null ? "Pin to compare" : "Pin this instead";
  byId("changes").hidden = pinned === null;
  if (pinned === null) return;
  const before = designOf(data, pinned), titles = [before.title, design.title];
  byId("changes-title").textContent = same ? `${titles[0]} is pinned` : `From ${titles[0]} to ${titles[1]}`;
  byId("to-pinned").disabled = same || !state.shown.includes(pinned);
  byId("changed-objectives").hidden = same;
  const words = compare(before, design, titles, byId("changed-objectives"), byId("changed-flows"));
  byId("changes-note").replaceChildren(...(same ? ["Choose another plan to see what it changes."] : words));
}
