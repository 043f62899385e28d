// Further fronts, as of a changed network, and a plan of one of them beside the selected plan.

const OTHER_COLOURS = ["#be185d", "#0e7490", "#4d7c0f", "#6b7280"];
const otherColour = (i) => OTHER_COLOURS[i % OTHER_COLOURS.length];

// Until one is picked, the other plan is the best in the first objective among those that match the selected plan in
// the rest, or come closest to that. It tells what the same emissions would cost, say.
function otherChoice() {
  const index = Number(byId("other-front").value), front = data.others[index], { levels } = points[state.selected];
  if (state.other !== null) return { index, front, place: state.other };
  const scores = front.points.map((point, place) => {
    const [first, ...rest] = data.objectives.map(({ sign }, r) =>
      (differs(point.levels[r], levels[r]) ? (sign * (point.levels[r] - levels[r])) / (ranges[r][1] - ranges[r][0] || Math.abs(levels[r]) || 1) : 0));
    return { place, first, lack: total(rest.map((worse) => Math.max(0, worse))) };
  });
  return { index, front, place: scores.reduce((best, one) => ((one.lack - best.lack || one.first - best.first) < 0 ? one : best)).place };
}

function otherTraces({ a, b }, size) {
  return data.others.flatMap((front, i) => {
    const drawn = sample(front.points.map((_, place) => place), MOST_AS_SVG), of = (value) => drawn.map((place) => value(front.points[place], place));
    const [x, y] = [a, b].map((r) => front.segments.flatMap(([from, to]) => [from[r], to[r], null]));
    return [{ mode: "lines", x, y, line: { color: otherColour(i), width: 2 }, hoverinfo: "skip" }, {
      mode: "markers", x: of(({ levels }) => levels[a]), y: of(({ levels }) => levels[b]), customdata: of((_, place) => [i, place]), hoverinfo: "text",
      text: of((_, place) => `${literal(front.name)}<br>${describe(place, front)}`),
      marker: { color: otherColour(i), size: 0.9 * size, symbol: of(({ proven }) => (proven ? "square" : "square-open")) },
    }];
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
  const matched = data.objectives.slice(1).map(({ name }) => name).join(" and ");
  byId("other-title").textContent = `From ${titles[0]} to ${titles[1]}`;
  byId("other-summary").textContent = [
    `${front.name}: ${front.summary}`,
    state.other === null ? `This is its listed plan that ${matched ? `comes closest to matching the selected one in ${matched}, and then ` : ""}is best in ${data.objectives[0].name}. Click a square on the front for another.` : "",
    front.points[place].proven ? "" : "This plan is not proven Pareto optimal.",
  ].filter(Boolean).join(" ");
  byId("other-matching").disabled = state.other === null;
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
byId("other-front").onchange = byId("other-matching").onclick = () => pickOther(byId("other-front").value, null);
for (const [id, direction] of [["other-previous", -1], ["other-next", 1]]) {
  byId(id).onclick = () => {
    const { index, front, place } = otherChoice();
    pickOther(index, (place + direction + front.points.length) % front.points.length);
  };
}
