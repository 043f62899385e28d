// The choice, the pin and the limits live in the page's address, so they survive a reload and go into a bookmark.

// Plan numbers mean nothing on another front, which a later run may write to the same file.
const fingerprint = [...JSON.stringify(fronts.flatMap(({ points }) => points.map(({ levels }) => levels)))]
  .reduce((hash, character) => (31 * hash + character.charCodeAt(0)) >>> 0, 0).toString(36);

function remember() {
  const saved = new URLSearchParams({ front: fingerprint, plan: state.selected + 1 });
  if (state.pinned !== null) saved.set("pin", state.pinned + 1);
  if (state.other !== null) saved.set("with", `${Number(byId("other-front").value) + 1}.${state.other + 1}`);
  limits.forEach((limit, r) => limit !== null && saved.set(`limit:${data.objectives[r].name}`, limit));
  try {
    history.replaceState(null, "", `#${saved}`);
  } catch {
    // A sandboxed preview has no address of its own; the page works without.
  }
}

function recall() {
  const saved = new URLSearchParams(location.hash.slice(1));
  data.objectives.forEach(({ name }, r) => {
    const limit = Number.parseFloat(saved.get(`limit:${name}`));
    limits[r] = Number.isFinite(limit) ? limit : null;
  });
  if (saved.get("front") !== fingerprint) return;
  const place = (key) => (data.points[saved.get(key) - 1] ? saved.get(key) - 1 : null);
  state.selected = place("plan") ?? state.selected;
  state.pinned = place("pin");
  const [index, other] = (saved.get("with") ?? "").split(".").map((number) => number - 1);
  if (data.others[index]?.points[other]) [byId("other-front").value, state.other] = [index, other];
}
