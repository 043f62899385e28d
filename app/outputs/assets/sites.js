// Which sites are open along the front, and what each does in the selected plan.

const MOST_STRIPS = 40;
const closable = data.design.sites.filter(({ variable }) => variable !== undefined);
const alongFront = data.points.map((_, place) => place).filter((place) => data.balanced === null || !data.points[place].label);
const siteName = ({ name, kind }) => (data.design.sites.some((site) => site.name === name && site.kind !== kind) ? `${name} (${kind})` : name);

// For each site that may be closed, whether it is open in each plan.
const openings = (() => {
  const found = new Map(closable.map(({ variable }) => [variable, alongFront.map(() => false)]));
  if (found.size) alongFront.forEach((place, i) => data.points[place].variables.forEach((variable) => found.has(variable) && (found.get(variable)[i] = true)));
  return closable.map((site) => ({ ...site, open: found.get(site.variable), count: found.get(site.variable).filter(Boolean).length }));
})();

function strip({ open, kind }) {
  const runs = open.map((on, i) => (on && !open[i - 1] ? `M${i} 0v1H${[...open, false].indexOf(false, i)}v-1z` : "")).join("");
  const picture = drawing("svg", { viewBox: `0 0 ${open.length} 1`, preserveAspectRatio: "none" }, drawing("path", { d: runs, fill: ROLE_COLOURS[kind] }));
  const node = element("span", { className: "strip" }, picture);
  node.onclick = ({ x }) => {
    const { left, width } = node.getBoundingClientRect();
    select(alongFront[Math.min(open.length - 1, Math.max(0, Math.floor((open.length * (x - left)) / width)))]);
  };
  return node;
}

function drawOpenings() {
  byId("openings-section").hidden = !closable.length || alongFront.length < 2;
  if (byId("openings-section").hidden) return;
  const count = alongFront.length, centre = ({ open, count }) => total(open.map((on, i) => on * i)) / count;
  const always = openings.filter((site) => site.count === count), never = openings.filter((site) => !site.count);
  const varying = openings.filter((site) => site.count && site.count < count).sort((a, b) => centre(a) - centre(b));
  const drawn = openings.length <= 12 ? [...always, ...varying, ...never] : varying.slice(0, MOST_STRIPS);
  const { name } = data.objectives[0], ends = [0, count - 1].map((i) => element("span", {}, `${name} ${grouped(data.points[alongFront[i]].levels[0])}`));
  byId("openings-hint").hidden = !drawn.length;
  byId("openings").replaceChildren(
    ...drawn.flatMap((site) => [element("span", {}, siteName(site)), strip(site), element("span", { className: "tally" }, `${grouped(site.count)} of ${grouped(count)}`)]),
    ...(drawn.length ? [element("span", { className: "ends" }, ...ends)] : []));
  const rest = Object.entries({ "Open in every plan": always, "Open in none": never, "Also open in some": varying })
    .map(([title, sites]) => [title, sites.filter((site) => !drawn.includes(site)).map(siteName)]).filter(([, names]) => names.length);
  byId("openings-note").textContent = rest.map(([title, names]) => `${title}: ${someNames(names, 30)}.`).join(" ");
}

function showOpenSites({ sites }) {
  const open = sites.filter((site) => site.open).map(siteName), place = alongFront.indexOf(state.selected);
  byId("open-sites").hidden = !closable.length;
  byId("open-sites").replaceChildren(element("b", {}, `${grouped(open.length)} of ${counted(closable.length, "site")} open`), open.length ? `: ${someNames(open, 20)}` : "");
  byId("openings").style.setProperty("--at", place < 0 ? "-10%" : `${(100 * (place + 0.5)) / alongFront.length}%`);
}

// A site's share is that of the routes which leave it, of its fixed cost and of the stock that it holds.
function showSiteTotals(design, added) {
  const sent = groupedBy(inView(design.flows), senderOf), whole = !viewInWords(), held = groupedBy(inView(design.stock), ({ place }) => place);
  const all = design.sites.map((site) => {
    const flows = sent.get(siteKey(site)) ?? [], parts = [...flows, ...(held.get(site.name) ?? []), ...(whole && site.open ? [site] : [])];
    return { ...site, flows, amount: amountOf(flows), shares: data.objectives.map((_, r) => total(parts.map(({ variable }) => added.get(variable)?.[r] ?? 0))) };
  });
  const rows = all.filter(({ flows, open }) => flows.length || open).sort((a, b) => b.kind.localeCompare(a.kind) || b.amount - a.amount);
  const idle = all.filter(({ flows, open }) => !flows.length && !open), most = rows.reduce((largest, { amount }) => Math.max(largest, amount), 0);
  const kinds = data.depots.length > 0;
  fillTable(byId("totals"), ["site", ...(kinds ? ["kind"] : []), "sends", "to places", ...data.objectives.map(({ name }) => `share of ${name}`)],
    listed(rows).map(({ name, kind, amount, flows, shares }) => [placeButton(name), ...(kinds ? [kind] : []), meter(amount / (most || 1), grouped(amount)),
      grouped(new Set(flows.map(({ to }) => to)).size), ...shares.map((part, r) => shareMeter(part, design.levels[r]))]));
  byId("totals-note").textContent = [
    ...[["Closed", false], ["Not used", null]].map(([title, open]) => [title, idle.filter((site) => site.open === open).map(siteName)])
      .map(([title, names]) => names.length && `${title}: ${someNames(names, 20)}.`),
    closable.length && whole && "A site's share includes its fixed cost.",
    cutNote(rows),
  ].filter(Boolean).join(" ");
}
