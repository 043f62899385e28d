// What both kinds of page share.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const INK = "#1f5fa8", ACCENT = "#c2410c", THIRD = "#2f855a", DARK = "#1d2733", FAINT = "#d5dbe3";
const CONFIG = { responsive: true, displaylogo: false, modeBarButtons: [["resetScale2d", "toImage"]] };
const STILL = { responsive: true, displayModeBar: false };

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Plotly reads tags in its labels, so a name must be escaped to stay text.
const literal = (text) => String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

// Inside a fuzzy number commas separate the parameters, so only `grouped` numbers have thousands marks.
const plain = (value) => String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(6)));
const GROUPING = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 15 });
const grouped = (value) => GROUPING.format(Number(plain(value)));

// On a phone a wide table's rows become cards, headed by their first `names` cells, so every other cell carries its heading.
function fillTable(table, header, rows, names = 1) {
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell, column) => {
    const node = element(tag, {}, cell);
    if (column >= names) node.dataset.heading = header[column].textContent ?? header[column];
    return node;
  }));
  const body = element("tbody");
  for (const row of rows) body.append(line("td", row));
  table.replaceChildren(element("thead", {}, line("th", header)), body);
}

function fillLegend(node, entries) {
  node.replaceChildren(...entries.map(({ name, glyph, colour }) => {
    const sign = element("b", {}, glyph);
    sign.style.color = colour;
    return element("span", {}, sign, name);
  }));
}

function axis(title, more = {}) {
  return { title: { text: title, standoff: 6 }, gridcolor: "#eef1f5", zeroline: false, automargin: true, ...more };
}

function objectiveAxis(r) {
  const { name, sign } = data.objectives[r];
  return axis(`${literal(name)} (${sign > 0 ? "less" : "more"} is better)`, { nticks: 6 });
}

function layout(height, more) {
  const font = { family: getComputedStyle(document.body).fontFamily, size: 11, color: "#5b6878" };
  const hoverlabel = { bgcolor: "white", bordercolor: FAINT, font: { color: DARK } };
  return { height, font, hoverlabel, margin: { l: 10, r: 12, t: 12, b: 10 }, showlegend: false, hovermode: "closest", ...more };
}

// One panel for each pair of objectives; with more than four, only each with the next.
function projections(height) {
  const count = data.objectives.length, pairs = [];
  for (let a = 0; a < count; a++) for (let b = a + 1; b < count; b++) if (count <= 4 || b === a + 1) pairs.push([a, b]);
  if (!pairs.length) pairs.push([0, 0]);
  byId("projections").style.setProperty("--columns", Math.min(pairs.length, 3));
  return pairs.map(([a, b]) => {
    const node = byId("projections").appendChild(element("div"));
    return { a, b, node, height: pairs.length === 1 ? 1.6 * height : height };
  });
}

byId("summary").textContent = data.summary;
byId("notes").append(...data.notes.map((note) => element("li", {}, note[0].toUpperCase() + note.slice(1))));
byId("reading").hidden = !data.reading?.length;
byId("reading-lines").append(...(data.reading ?? []).map((line) => element("li", {}, line)));
byId("settings").textContent = Object.entries(data.settings)
  .filter(([, value]) => value !== null)
  .map(([name, value]) => `${name}: ${typeof value === "object" ? JSON.stringify(value) : value}`)
  .join(" · ");
