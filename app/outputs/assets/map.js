// Sites, customers and flows on a map. All maps of a page share one view, so that they can be compared.

const camera = { zoom: 1, x: 0, y: 0 }, MOST_ZOOM = 32, MOST_LABELS = 60, redraws = new Map();
const spotsOf = (front) => new Map(data.map?.places[fronts.indexOf(front)]);

function drawing(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// Every place with what it sends or receives, sites first and the largest first.
function placesOf(design, flows) {
  const sent = groupedBy(flows, senderOf), short = groupedBy(inView(design.unmet), ({ place }) => place);
  const received = groupedBy(flows.filter(({ toDepot }) => !toDepot), ({ to }) => to), largest = (a, b) => b.amount - a.amount;
  return [
    ...design.sites.map((site) => ({ ...site, amount: amountOf(sent.get(siteKey(site)) ?? []) })).sort(largest),
    ...design.front.design.destinations.map((name) =>
      ({ name, kind: "destination", amount: amountOf(received.get(name) ?? []), short: amountOf(short.get(name) ?? []) })).sort(largest),
  ];
}

function placeMark({ name, kind, open, amount, short, at: [x, y], radius: r }) {
  const colour = short > 0 ? ACCENT : ROLE_COLOURS[kind], closed = open === false;
  const paint = { class: `place ${kind}${closed ? " closed" : ""}`, fill: closed ? "white" : colour, stroke: closed ? "#7b8794" : "white", "stroke-width": r > 3 ? 1.4 : 0.4 };
  const what = closed ? "closed" : `${kind === "destination" ? "receives" : "sends"} ${grouped(amount)}${short > 0 ? `, ${grouped(short)} unmet` : ""}`;
  const title = drawing("title", {}, `${name} (${kind}): ${what}`), d = 1.3 * r;
  const mark = kind === "source" ? drawing("rect", { x: x - r, y: y - r, width: 2 * r, height: 2 * r, ...paint }, title)
    : kind === "depot" ? drawing("path", { d: `M${x} ${y - d}l${d} ${d}l${-d} ${d}l${-d} ${-d}z`, ...paint }, title)
      : drawing("circle", { cx: x, cy: y, r, ...paint }, title);
  mark.onclick = () => focusOn(name);
  return mark;
}

// Each name goes on the first side of its place where it covers no other name and no site, or is left out.
function placeLabels(places, width, height) {
  const taken = places.filter(({ radius }) => radius > 3).map(({ at: [x, y], radius: r }) => [x - r, y - r, x + r, y + r]), named = new Set();
  taken.push([width - 44, 0, width, 76]); // The zoom buttons.
  const free = ([l, t, r, b]) => l > 0 && t > 0 && r < width && b < height && taken.every(([L, T, R, B]) => r <= L || l >= R || b <= T || t >= B);
  return places.flatMap(({ name, kind, open, at: [x, y], radius }) => {
    const w = 6.6 * name.length, d = 1.3 * radius + 3, key = `${name} ${x} ${y}`;
    const sides = [[d, -6], [-d - w, -6], [-w / 2, -d - 12], [-w / 2, d], [d, -d - 10], [d, d - 2], [-d - w, -d - 10], [-d - w, d - 2]];
    const box = !named.has(key) && sides.map(([dx, dy]) => [x + dx, y + dy, x + dx + w, y + dy + 12]).find(free);
    if (!box) return [];
    taken.push(box);
    named.add(key);
    const [anchor, at] = box[0] > x ? ["start", box[0]] : box[2] < x ? ["end", box[2]] : ["middle", x];
    return [drawing("text", { x: at, y: box[3] - 2, "text-anchor": anchor, class: kind === "destination" || open === false ? "" : "site" }, name)];
  });
}

function scaleBar(pixelsPerUnit, height) {
  const perKm = pixelsPerUnit / data.map.kmPerUnit, power = 10 ** Math.floor(Math.log10(90 / perKm));
  const km = power * [5, 2, 1].find((step) => step * power * perKm <= 90.001);
  return [drawing("path", { d: `M10 ${height - 14}v4h${km * perKm}v-4`, fill: "none", stroke: "#5b6878" }), drawing("text", { x: 14, y: height - 15 }, `${grouped(km)} km`)];
}

function drawMap(node, design) {
  const width = node.clientWidth || 600, [across, down] = data.map.size.map((size) => Math.max(size, 200));
  const height = Math.round(Math.min(520, 1.25 * width, Math.max(0.56 * width, (width * down) / across)));
  const k = camera.zoom * Math.min((width - 90) / across, (height - 60) / down), origin = [width / 2 - k * camera.x, height / 2 - k * camera.y];
  const spots = spotsOf(design.front), at = (name) => spots.get(name).map((value, axis) => origin[axis] + k * value);
  const flows = inView(design.flows), wanted = new Set(matching(flows));
  const lanes = [...groupedBy(flows.filter(({ from, to }) => spots.has(from) && spots.has(to)), ({ from, to }) => JSON.stringify([from, to])).values()]
    .map((rows) => ({ ...rows[0], amount: amountOf(rows), sought: rows.some((row) => wanted.has(row)) })).filter(({ amount }) => amount > 0);
  const largest = (rows) => rows.reduce((most, { amount }) => Math.max(most, amount), 1e-300);
  const widest = largest(lanes), thickness = lanes.length > 300 ? 1.5 : 7;
  const lines = lanes.map(({ from, to, toDepot, amount, sought }) => drawing("path", {
    class: "lane", d: `M${at(from)}L${at(to)}`, stroke: toDepot ? INK : THIRD, opacity: !sought ? 0.06 : wanted.size > 300 && !toDepot ? 0.25 : 0.55, "stroke-width": 0.3 + (toDepot ? 7 : thickness) * Math.sqrt(amount / widest),
  }, drawing("title", {}, `${from} → ${to}: ${grouped(amount)}`)));
  const known = placesOf(design, flows).filter(({ name }) => spots.has(name)).map((place) => ({ ...place, at: at(place.name) }));
  const visible = known.filter(({ at: [x, y] }) => x > 0 && x < width && y > 0 && y < height), crowded = visible.length > MOST_LABELS;
  const most = largest(known.filter(({ kind }) => kind === "destination"));
  const places = visible.map((place) => ({ ...place,
    radius: place.kind !== "destination" ? (place.open === false ? 4.5 : 6.5) : crowded ? 1.2 + 1.3 * Math.sqrt(place.amount / most) : 3.1 + 2.5 * Math.sqrt(place.amount / most) }));
  const land = data.map.land ? [drawing("path", { class: "land", d: data.map.land, transform: `translate(${origin}) scale(${k})` })] : [];
  node.classList.toggle("sea", data.map.land !== null);
  node.classList.toggle("zoomed", camera.zoom > 1);
  node.querySelector("svg").setAttribute("viewBox", `0 0 ${width} ${height}`);
  node.querySelector("svg").replaceChildren(...land, drawing("g", {}), ...scaleBar(k, height));
  const labels = placeLabels(places.filter(({ kind }) => !crowded || kind !== "destination").slice(0, MOST_LABELS), width, height);
  for (const part of [...lines, ...places.toReversed().map(placeMark), ...labels]) node.querySelector("g").append(part);
  redraws.set(node, { again: () => drawMap(node, design), k, width });
}

function moveCamera(zoom, x, y) {
  camera.zoom = Math.min(MOST_ZOOM, Math.max(1, zoom));
  [camera.x, camera.y] = [x, y].map((value, axis) => {
    const room = camera.zoom > 1 ? data.map.size[axis] / 2 : 0;
    return Math.min(room, Math.max(-room, value));
  });
  for (const { again } of redraws.values()) again();
}

function equipMap(node) {
  const zoomButton = (text, ariaLabel, factor) => element("button", { ariaLabel, onclick: () => moveCamera(camera.zoom * factor, camera.x, camera.y) }, text);
  const picture = drawing("svg", { role: "img", "aria-label": "Map of the plan" });
  node.append(picture, element("span", { className: "controls" }, zoomButton("+", "Zoom in", 2), zoomButton("−", "Zoom out", 0.5)));
  if (data.map.land) node.append(element("small", {}, "Coastlines: Natural Earth"));
  let grip = null;
  picture.onpointerdown = ({ x, y }) => (grip = camera.zoom > 1 ? { x, y, from: { ...camera } } : null);
  picture.onpointerup = picture.onpointerleave = () => (grip = null);
  picture.onpointermove = ({ x, y }) => {
    if (!grip || Math.hypot(x - grip.x, y - grip.y) < 4) return;
    const { k } = redraws.get(node);
    moveCamera(camera.zoom, grip.from.x - (x - grip.x) / k, grip.from.y - (y - grip.y) / k);
  };
  new ResizeObserver(() => node.clientWidth && redraws.get(node)?.width !== node.clientWidth && requestAnimationFrame(() => redraws.get(node)?.again())).observe(node);
}

function showMap(design) {
  const spots = spotsOf(data), places = placesOf(design, []), lost = places.filter(({ name }) => !spots.has(name));
  byId("map-section").hidden = !spots.size;
  if (!spots.size) return;
  const has = (test) => places.some((place) => spots.has(place.name) && test(place));
  fillLegend(byId("map-legend"), [
    ...Object.entries({ source: "■", depot: "◆", destination: "●" }).filter(([role]) => has(({ kind }) => kind === role))
      .map(([name, glyph]) => ({ name, glyph, colour: ROLE_COLOURS[name] })),
    has(({ open }) => open === false) && { name: "closed", glyph: has(({ open, kind }) => open === false && kind === "depot") ? "◇" : "□", colour: "#5b6878" },
    has(({ short }) => short > 0) && { name: "demand unmet", glyph: "●", colour: ACCENT },
  ].filter(Boolean));
  byId("map-title").textContent = [`${design.title} on the map`, viewInWords()].filter(Boolean).join(": ");
  byId("map-note").textContent = `Wider lines carry more. Click a place to pick out its routes.${
    lost.length ? ` Not drawn, for lack of coordinates: ${someNames(lost.map(({ name }) => name), 6)}.` : ""}`;
  drawMap(byId("map"), design);
}

if (data.map) document.querySelectorAll(".map").forEach(equipMap);
byId("main").classList.toggle("mapped", spotsOf(data).size > 0);
