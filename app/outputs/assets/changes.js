// What the selected plan changes from the pinned one.

const signed = (value, write = grouped) => `${value < 0 ? "−" : "+"}${write(Math.abs(value))}`;

function objectiveChange({ name, sign }, r) {
  const [from, to] = [state.pinned, state.selected].map((place) => data.points[place].levels[r]), better = sign * (to - from) < 0;
  const text = `${signed(to - from)}${from ? ` (${signed((to - from) / Math.abs(from), percent)})` : ""} ${better ? "better" : "worse"}`;
  return [name, grouped(from), grouped(to), differs(from, to) ? element("span", { className: better ? "better" : "worse" }, text) : "same"];
}

function flowChanges() {
  const [before, after] = [state.pinned, state.selected].map(planAt);
  return [...new Set([...before.keys(), ...after.keys()])].filter((variable) => data.variables[variable]).flatMap((variable) => {
    const [from, to] = [before, after].map((plan) => plan.get(variable) ?? ZERO);
    if (!from.some((value, k) => differs(value, to[k]))) return [];
    const by = differs(middle(from), middle(to)) ? middle(to) - middle(from) : 0;
    return [{ names: data.variables[variable], from, to, by, how: from === ZERO ? "opened" : to === ZERO ? "closed" : "changed" }];
  }).sort((a, b) => Math.abs(b.by) - Math.abs(a.by));
}

function showChanges() {
  const { pinned, selected } = state, same = pinned === selected;
  byId("pin").textContent = same ? "Unpin" : pinned === null ? "Pin to compare" : "Pin this instead";
  byId("changes").hidden = pinned === null;
  if (pinned === null) return;
  const titles = [pinned, selected].map(titleOf), rows = flowChanges();
  byId("changes-title").textContent = same ? `${titles[0]} is pinned` : `From ${titles[0]} to ${titles[1]}`;
  byId("to-pinned").disabled = same || !state.shown.includes(pinned);
  byId("changed-objectives").hidden = same;
  byId("changed-flows").hidden = !rows.length;
  fillTable(byId("changed-objectives"), ["objective", ...titles, "change"], data.objectives.map(objectiveChange));
  const counts = ["opened", "closed", "changed"].map((kind) => `${rows.filter(({ how }) => how === kind).length} ${kind}`);
  byId("changes-note").textContent = same ? "Choose another plan to see what it changes."
    : `${data.routeColumns ? `Routes: ${counts.join(", ")}` : `Variables that differ: ${rows.length}`}. Amounts are the likely ones. ${cutNote(rows)}`;
  const amount = (parameters) => element("span", { title: notation(parameters) }, parameters === ZERO ? "–" : grouped(middle(parameters)));
  const label = ([first, second, ...rest]) => [second === undefined ? first : `${first} → ${second}`, ...rest].filter(Boolean).join(" · ");
  fillTable(byId("changed-flows"), [data.routeColumns ? "route" : "variable", ...titles, "change"],
    listed(rows).map(({ names, from, to, by }) => [label(names), amount(from), amount(to), by ? signed(by) : "in other cases"]));
}
