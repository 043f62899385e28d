// Plans on random data: how often each serves everyone, its objectives against its promise, and where it fails.

const COLOURS = [INK, ACCENT, THIRD, "#6b46c1", "#975a16", DARK], MOST_BARS = 8, MOST_ROWS = 200;
const plans = data.plans, sources = [...new Set(plans.map(({ source }) => source))];
const colourOf = (plan) => COLOURS[sources.indexOf(plan.source) % COLOURS.length];
const rounded = (value) => grouped(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
const shareAxis = (title, more) => axis(title, { tickformat: ".0%", hoverformat: ".1%", fixedrange: true, ...more });
const shown = () => [byId("chosen").value, byId("rival").value].filter((value, i, both) => value !== "" && both.indexOf(value) === i).map((value) => plans[value]);

// Rounding must not turn "nearly always" into "always".
function percent(share) {
  const text = (100 * share).toFixed(1);
  return share > 0 && text === "0.0" ? "<0.1%" : share < 1 && text === "100.0" ? ">99.9%" : `${text}%`;
}

const whiskers = (some, color) => ({
  array: some.map((plan) => plan.served_interval[1] - plan.served), arrayminus: some.map((plan) => plan.served - plan.served_interval[0]),
  symmetric: false, color, thickness: 1, width: 3,
});

function choose(place) {
  byId("chosen").value = place;
  showPlan();
}

function drawServed() {
  const places = plans.map((_, place) => place);
  Plotly.newPlot(byId("served"), [{
    type: "bar", orientation: "h", x: plans.map(({ served }) => served), y: places, width: 0.45, error_x: whiskers(plans, DARK),
    marker: { color: plans.map(colourOf), opacity: 0.75 }, hoverinfo: "none",
  }], layout(64 + 46 * plans.length, {
    hovermode: "y", xaxis: shareAxis("served in full", { range: [0, 1.02] }), yaxis: { visible: false, range: [plans.length - 0.6, -0.8], fixedrange: true },
    annotations: plans.map((plan, y) => ({
      x: 0, y, yshift: 9, xanchor: "left", yanchor: "bottom", showarrow: false, font: { size: 12, color: DARK }, text: `<b>${literal(percent(plan.served))}</b> ${literal(plan.name)}`,
    })),
  }), STILL).then((node) => node.on("plotly_click", ({ points }) => choose(points[0].y)));
}

function drawAlong() {
  const r = Number(byId("against").value), level = (plan) => plan.objectives[r].level, [chosen] = shown();
  const traces = sources.flatMap((source) => {
    const own = plans.filter((plan) => plan.source === source).sort((a, b) => level(a) - level(b)), color = colourOf(own[0]);
    const common = { x: own.map(level), customdata: own.map((plan) => plans.indexOf(plan)), text: own.map(({ name }) => literal(name)), mode: data.objectives.length > 2 ? "markers" : "lines+markers" };
    const served = {
      ...common, y: own.map((plan) => plan.served), error_y: whiskers(own, `${color}55`), line: { color, width: 1 },
      marker: { size: own.map((plan) => (plan === chosen ? 14 : 7)), opacity: 1 }, hovertemplate: "%{text}<br>served in full: %{y}<extra></extra>",
    };
    const onPlan = {
      ...common, y: own.map((plan) => plan.on_plan), line: { color, width: 1, dash: "dot" },
      marker: { size: 6, symbol: "diamond-open" }, hovertemplate: "%{text}<br>on its own routes: %{y}<extra></extra>",
    };
    return data.routes ? [onPlan, served] : [served];
  });
  const { name, sign } = data.objectives[r];
  const frame = { xaxis: axis(`level of ${literal(name)} (${sign > 0 ? "less" : "more"} is better)`, { nticks: 6 }), yaxis: shareAxis("share of draws", { range: [-0.04, 1.04] }) };
  fillLegend(byId("along-legend"), [
    { name: "served in full", glyph: "●", colour: DARK },
    ...(data.routes ? [{ name: "needs no route outside the plan", glyph: "◇", colour: DARK }] : []),
    ...(sources.length > 1 ? sources.map((name, i) => ({ name, glyph: "■", colour: COLOURS[i % COLOURS.length] })) : []),
  ]);
  return Plotly.react(byId("along"), traces, layout(300, frame), STILL);
}

const cards = data.objectives.map(({ name }) => {
  const [words, plot] = [element("p", { className: "hint" }), element("div")];
  byId("spreads").append(element("div", {}, element("h3", {}, name), plot, words));
  return { words, plot };
});

// Bars are densities, scaled together so that the tallest is 1, like the membership function behind them.
function drawSpread(r, both) {
  const own = both.map((plan) => plan.objectives[r]), { promised } = own[0];
  const span = Math.max(...own.flatMap((one) => [one.most, one.promised.at(-1)])) - Math.min(...own.flatMap((one) => [one.least, one.promised[0]]));
  const constant = ({ least, most }) => most - least <= 1e-9 * Math.max(Math.abs(least), Math.abs(most));
  const step = (one) => (one.most - one.least) / one.histogram.length;
  const tallest = Math.max(...own.filter((one) => !constant(one)).map((one) => Math.max(...one.histogram) / step(one)));
  const bars = own.map((one, i) => ({
    type: "bar", marker: i ? { color: `${ACCENT}18`, line: { color: ACCENT, width: 0.8 } } : { color: INK, opacity: 0.6 }, hovertemplate: "%{x:,.6~r}: %{customdata:.1%} of draws<extra></extra>",
    ...(constant(one) ? { x: [one.mean], y: [1], customdata: [1], width: (span || 1) / 60 } : {
      x: one.histogram.map((_, k) => one.least + (k + 0.5) * step(one)), y: one.histogram.map((share) => share / step(one) / tallest), customdata: one.histogram, width: step(one),
    }),
  }));
  const curves = data.curves.map(({ label, inverted, weights, degrees }) => ({
    x: weights.map((row) => row.reduce((sum, weight, k) => sum + weight * promised[k], 0)), y: degrees.map((degree) => (inverted ? 1 - degree : degree)),
    name: label, mode: "lines", hoverinfo: "x", line: { color: DARK, width: 1.3, dash: inverted ? "4px,3px" : "solid" },
  }));
  const xaxis = axis("", { nticks: 6, ...(span ? {} : { range: [promised[0] - 1, promised[0] + 1] }) });
  Plotly.react(cards[r].plot, [...bars, ...curves], layout(210, { barmode: "overlay", xaxis, yaxis: axis("", { range: [0, 1.05], tickvals: [0, 1], fixedrange: true }) }), STILL);
  const { mean, p5, p95, level } = own[0];
  cards[r].words.replaceChildren("Mean ", element("b", {}, rounded(mean)), `, against a promised level of ${rounded(level)}. Nine draws in ten give ${rounded(p5)} to ${rounded(p95)}.`);
}

function meter(share) {
  const node = element("span", { className: "meter full" }, percent(share));
  node.style.setProperty("--share", `${100 * share}%`);
  return node;
}

// The names under `key` of the plans shown, the most frequent first. Returns how many there are.
function fillShares(key, heading, both, amounts) {
  const shares = both.map((plan) => new Map(plan[key])), worst = (name) => Math.max(...shares.map((own) => own.get(name) ?? 0));
  const names = [...new Set(shares.flatMap((own) => [...own.keys()]))].sort((a, b) => worst(b) - worst(a));
  const unmet = both.length === 1 && amounts?.length ? new Map(amounts) : null;
  const rows = names.slice(0, MOST_ROWS).map((name) => [name, ...shares.map((own) => meter(own.get(name) ?? 0)), ...(unmet ? [unmet.has(name) ? rounded(unmet.get(name)) : ""] : [])]);
  fillTable(byId(key), [heading, ...(both.length > 1 ? both.map(({ name }) => name) : ["share of draws"]), ...(unmet ? ["mean unmet"] : [])], rows);
  byId(key).hidden = !names.length;
  return names.length;
}

function showPlan() {
  const both = shown(), [plan] = both, [low, high] = plan.served_interval.map(percent);
  const cut = (count) => (count > MOST_ROWS ? ` These are the ${MOST_ROWS} most frequent; --out writes them all.` : "");
  byId("plan-title").textContent = `${plan.name}: outcomes against the promise`;
  byId("verdict").replaceChildren("Served in full in ", element("b", {}, percent(plan.served)), ` of ${grouped(plan.draws)} draws (${low} to ${high}).`,
    plan.shortage ? ` The mean shortage is ${rounded(plan.shortage)}.` : "", plan.off_plan ? ` On average ${rounded(plan.off_plan)} goes by routes outside the plan.` : "");
  data.objectives.forEach((_, r) => drawSpread(r, both));
  fillLegend(byId("spreads-legend"), [
    ...both.map(({ name }, i) => ({ name: `draws of ${name}`, glyph: "■□"[i], colour: [INK, ACCENT][i] })),
    { name: `promised by ${plan.name}: membership μ`, glyph: "―", colour: DARK },
    ...(data.curves.some(({ inverted }) => inverted) ? [{ name: "and 1 − ν, from non-membership", glyph: "╌", colour: DARK }] : []),
  ]);
  const [fails, detours] = [fillShares("fails", "demand or constraint", both, plan.unmet), fillShares("detours", "route", both)];
  byId("fails-hint").textContent = fails ? `How often each demand is short, or each constraint broken.${cut(fails)}` : "Nothing was short or broken in any draw.";
  byId("detours-hint").textContent = detours ? `How often a route that the plan never uses had to carry something.${cut(detours)}` : "No draw used a route outside the plan.";
  return [["along", drawAlong], ["kept", drawKept]].filter(([id]) => !byId(`${id}-section`).hidden).map(([, draw]) => draw());
}

function drawKept() {
  const a = Number(byId("against").value), b = (a + 1) % data.objectives.length, [chosen] = shown();
  const at = (key, r) => plans.map(({ objectives }) => objectives[r][key]), ties = (r) => plans.flatMap(({ objectives }) => [objectives[r].level, objectives[r].mean, null]);
  const marks = (key, symbol, words) => ({
    x: at(key, a), y: at(key, b), customdata: plans.map((_, place) => place), text: plans.map(({ name }) => literal(name)), mode: "markers",
    marker: { symbol, color: plans.map(colourOf), size: plans.map((plan) => (plan === chosen ? 14 : 7)), opacity: 1 }, hovertemplate: `%{text}<br>${words}: %{x}, %{y}<extra></extra>`,
  });
  const traces = [{ x: ties(a), y: ties(b), mode: "lines", line: { color: FAINT, width: 1 }, hoverinfo: "skip" }, marks("level", "circle-open", "promised"), marks("mean", "circle", "mean")];
  fillLegend(byId("kept-legend"), [{ name: "promised levels", glyph: "○", colour: DARK }, { name: "mean of the draws", glyph: "●", colour: DARK }]);
  return Plotly.react(byId("kept"), traces, layout(300, { xaxis: objectiveAxis(a), yaxis: objectiveAxis(b) }), STILL);
}

byId("assumptions").append(...data.assumptions.map((line) => element("li", {}, line)));
byId("main").hidden = !plans.length;
if (plans.length) {
  const options = (names) => names.map((name, value) => element("option", { value }, name));
  byId("chosen").append(...options(plans.map(({ name }) => name)));
  byId("rival").append(element("option", { value: "" }, "no other"), ...options(plans.map(({ name }) => name)));
  byId("against").append(...options(data.objectives.map(({ name }) => name)));
  if (sources.length > 1) byId("rival").value = plans.findIndex(({ source }) => source === sources[1]);
  for (const id of ["chosen", "rival", "against"]) byId(id).onchange = showPlan;
  byId("choices").hidden = plans.length < 2;
  byId("detours-section").hidden = !data.routes;
  byId("along-section").hidden = plans.length === sources.length && plans.length <= MOST_BARS;
  byId("kept-section").hidden = byId("along-section").hidden || data.objectives.length < 2;
  byId("served-section").hidden = plans.length < 2 || plans.length > MOST_BARS;
  const [header, ...rows] = data.table;
  fillTable(byId("figures"), header, rows);
  if (!byId("served-section").hidden) drawServed();
  for (const drawn of showPlan()) drawn.then((node) => node.on("plotly_click", ({ points }) => choose(points[0].customdata)));
}
