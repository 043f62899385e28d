// Fuzzy numbers, and what the model's forms come to under a plan.

const SIZE = Math.max(...data.shape.notation.flat()) + 1;
const numbers = data.numbers.map((number) => (Array.isArray(number) ? number : Array(SIZE).fill(number)));
const ZERO = Array(SIZE).fill(0);
const parametersAt = (list, place) => list.slice(place * SIZE, (place + 1) * SIZE);
const middle = (parameters) => (parameters[data.shape.membership[1]] + parameters[data.shape.membership[2]]) / 2;
const levelOf = (parameters) => parameters.reduce((sum, value, k) => sum + value * data.shape.levelWeights[k], 0);
const total = (values) => values.reduce((a, b) => a + b, 0);
const isCrisp = (parameters) => parameters.every((value) => value === parameters[0]);
const differs = (a, b) => Math.abs(a - b) > data.tolerances.feasibility * (Math.abs(a) + Math.abs(b));

// A small share keeps two digits, so that only nothing reads as zero.
function percent(share) {
  const size = Math.abs(100 * share);
  return size >= 0.1 ? `${(100 * share).toFixed(1)}%` : size >= 1e-4 || !size ? `${Number((100 * share).toPrecision(2))}%` : "<0.0001%";
}

// Outer figures that all repeat the inner one are left out. Spreads are for the eye: a download has the ends,
// which read back exactly.
function notation(parameters, write = plain) {
  if (isCrisp(parameters)) return write(parameters[0]);
  if (data.shape.inSpreads && write === plain) {
    const peak = parameters[2], spread = (k) => plain(Math.abs(Number(parameters[k].toPrecision(12)) - Number(peak.toPrecision(12))));
    return `(${plain(peak)}; ${spread(1)}, ${spread(3)}; ${spread(0)}, ${spread(4)})`;
  }
  const groups = data.shape.notation.map((group) => group.map((k) => write(parameters[k])).join(", "));
  return `(${(write === plain && new Set(groups).size === 1 ? groups.slice(0, 1) : groups).join("; ")})`;
}

// Parameter k and its mirror are the ends of one interval, and intervals multiply by their corners.
const multiply = (a, b) => a.map((_, k) => {
  const mirror = SIZE - 1 - k, corners = [a[k] * b[k], a[k] * b[mirror], a[mirror] * b[k], a[mirror] * b[mirror]];
  return k < SIZE / 2 ? Math.min(...corners) : Math.max(...corners);
});

const planAt = (place, { points } = data) => new Map(points[place].variables.map((variable, i) => [variable, numbers[points[place].values[i]]]));

function eachTerm(forms, plan, visit) {
  forms.variables.forEach((variable, i) => {
    if (plan.has(variable)) visit(forms.rows[i], variable, multiply(numbers[forms.coefficients[i]], plan.get(variable)));
  });
}

function evaluate(forms, plan) {
  const sums = forms.constants.map((constant) => [...numbers[constant]]);
  eachTerm(forms, plan, (row, _, term) => term.forEach((value, k) => (sums[row][k] += value)));
  return sums;
}

// What each variable adds to every objective's level. Flows that share a fixed charge bear it in proportion.
function contributions(place) {
  const plan = planAt(place), added = new Map([...plan.keys()].map((variable) => [variable, data.objectives.map(() => 0)]));
  eachTerm(data.objectiveForms, plan, (r, variable, term) => {
    const flows = (data.bearers[variable] ?? []).filter((flow) => plan.has(flow)), sizes = flows.map((flow) => total(plan.get(flow)));
    if (!flows.length) added.get(variable)[r] += levelOf(term);
    flows.forEach((flow, i) => (added.get(flow)[r] += (levelOf(term) * sizes[i]) / total(sizes)));
  });
  return added;
}
