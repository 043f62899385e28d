// Further fronts, as of a changed network, and a plan of one of them beside the selected plan.

const OTHER_COLOURS = ["#be185d", "#0e7490", "#4d7c0f", "#6b7280"];
const otherColour = (i) => OTHER_COLOURS[i % OTHER_COLOURS.length];

// Until one is picked, the other plan is the one nearest to the selected, each objective scaled by the first front's range.
function otherChoice() {
  const index = Number(byId("other-front").value), front = data.others[index], { levels } = points[state.selected];
  if (state.other !== null) return { index, front, place: state.other };
  const distances = front.points.map((point) =>
    Math.hypot(...levels.map((level, r) => (point.levels[r] - level) / (ranges[r][1] - ranges[r][0] || Math.abs(level) || 1))));
  return { index, front, place: distances.indexOf(Math.min(...distances)) };
}

function otherTraces({ a, b }, size) {
  return data.others.map((front, i) => {
    const drawn = sample(front.points.map((_, place) => place), MOST_AS_SVG), of = (value) => drawn.map((place) => value(front.points[place], place));
    return {
      mode: "markers", x: of(({ levels }) => levels[a]), y: of(({ levels }) => levels[b]), customdata: of((_, place) => [i, place]), hoverinfo: "text",
      text: of((_, place) => `${literal(front.name)}<br>${describe(place, front)}`),
      marker: { color: otherColour(i), size: 0.9 * size, symbol: of(({ proven }) => (proven ? "square" : "square-open")) },
    };
  });
}

function pickOther(index, place) {
  byId("other-front").value = index;
  state.other = place;
  select(state.selected);
}

function showOther(design) {
  byId("other").hidden = !data.others.length;
  if (!data.others.length) return;
  const { front, place } = otherChoice(), other = designOf(front, place), titles = [design, other].map(({ front, title }) => `${front.name}, ${title}`);
  byId("other-title").textContent = `From ${titles[0]} to ${titles[1]}`;
  byId("other-summary").textContent = [
    `${front.name}: ${front.summary}.`,
    state.other === null ? "This is its plan nearest to the selected one; click a square on the front for another." : "",
    front.points[place].proven ? "" : "This plan is not proven Pareto optimal.",
  ].filter(Boolean).join(" ");
  byId("other-nearest").disabled = state.other === null;
  byId("other-note").replaceChildren(...compare(design, other, titles, byId("other-objectives"), byId("other-flows")));
  byId("other-maps").hidden = !spotsOf(data).size || !spotsOf(front).size;
  if (byId("other-maps").hidden) return;
  [design, other].forEach((one, side) => {
    byId("other-maps").querySelectorAll("h3")[side].textContent = titles[side];
    drawMap(byId("other-maps").querySelectorAll(".map")[side], one);
  });
}

byId("other-front").append(...data.others.map(({ name }, i) => new Option(name, i)));
byId("other-front").hidden = data.others.length < 2;
byId("other-front").onchange = byId("other-nearest").onclick = () => pickOther(byId("other-front").value, null);
for (const [id, direction] of [["other-previous", -1], ["other-next", 1]]) {
  byId(id).onclick = () => {
    const { index, front, place } = otherChoice();
    pickOther(index, (place + direction + front.points.length) % front.points.length);
  };
}
