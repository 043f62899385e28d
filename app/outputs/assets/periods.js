// The selected plan over time: what is sent, delivered, held and left unmet in each period.

const { periods } = data.design;

function showPeriods(design) {
  byId("periods-section").hidden = !periods.length;
  if (!periods.length) return;
  const product = byId("product").value;
  const series = [
    { name: "sent from sources", colour: INK, rows: design.flows.filter(({ fromDepot }) => !fromDepot), present: true },
    { name: "delivered", colour: THIRD, rows: design.flows.filter(({ toDepot }) => !toDepot), present: true },
    { name: "in stock at the end", colour: "#b7791f", rows: design.stock, present: data.design.stock.length },
    { name: "unmet", colour: ACCENT, rows: design.unmet, present: data.design.unmet.length },
    { name: "vehicles", rows: design.vehicles, present: data.design.vehicles.length && !product },
  ].filter(({ present }) => present).map((one) => {
    const groups = groupedBy(one.rows.filter((row) => !product || (row.product ?? product) === product), ({ period }) => period);
    return { ...one, amounts: periods.map((period) => amountOf(groups.get(period) ?? [])) };
  });
  const pick = (period) => element("button", { className: "link", title: "Show only this period", onclick: () => pickPeriod(period) }, period);
  byId("periods-title").textContent = `${design.title}: by period${product ? `, ${product}` : ""}`;
  fillTable(byId("periods"), ["period", ...series.map(({ name }) => name)], periods.map((period, t) => [pick(period), ...series.map(({ amounts }) => grouped(amounts[t]))]));
  const drawn = series.filter(({ colour }) => colour);
  fillLegend(byId("periods-legend"), drawn.map(({ name, colour }) => ({ name, colour, glyph: "■" })));
  Plotly.react(byId("periods-plot"), drawn.map(({ name, colour, amounts }) => ({
    name, x: periods.map(literal), y: amounts, hovertemplate: "%{y:,.6~r}", ...(periods.length > 16 ? { mode: "lines", line: { color: colour } } : { type: "bar", marker: { color: colour } }),
  })), layout(240, { hovermode: "x unified", xaxis: axis("", { type: "category", fixedrange: true }), yaxis: axis("likely amount", { fixedrange: true, rangemode: "tozero" }) }), STILL);
}

function pickPeriod(period) {
  byId("period").value = byId("period").value === period ? "" : period;
  showChoice();
}

// Stock and unmet demand, place by place.
function showHeld(design) {
  for (const [id, title] of [["stock", "Stock at the end of each period"], ["unmet", "Unmet demand"]]) {
    const rows = inView(design[id]), columns = ["place", "product", "period"].filter((column) => rows.some((row) => row[column]));
    byId(`${id}-section`).hidden = !design[id].length;
    byId(`${id}-title`).textContent = [title, viewInWords()].filter(Boolean).join(": ");
    byId(`${id}-note`).textContent = rows.length ? `${id === "unmet" ? `${grouped(amountOf(rows))} in all, in the likely case. ` : ""}${cutNote(rows)}` : "None.";
    fillTable(byId(id), rows.length ? [...columns, amountHeading(rows)] : [], listed(rows).map((row) => [...columns.map((column) => row[column] ?? ""), notation(row.parameters)]));
  }
}

byId("period").append(new Option("All periods", ""), ...periods.map((period) => new Option(period, period)));
byId("period").hidden = !periods.length;
