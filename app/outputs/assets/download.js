// A plan as a CSV table that `lexfront check` reads: every digit that counts is kept, and no name can become a formula.

const quotedCell = (text) => `"${text.replaceAll('"', '""')}"`;
const nameCell = (name) => quotedCell(data.formulaStarts.some((start) => name.startsWith(start)) ? `'${name}` : name);

// 179.99999999999997 is a solver's 180: a number within a trillionth of a short decimal is that decimal.
function tidy(value) {
  const short = Number(value.toPrecision(9));
  return String(Number.isInteger(value) ? value : short === Number(value.toPrecision(12)) ? short : Number(value.toPrecision(15)));
}

function download(place) {
  const named = [...planAt(place)].map(([variable, parameters]) => [data.variables[variable] ?? data.listed[variable], parameters]);
  const rows = named.filter(([names]) => names).map(([names, parameters]) => [...names.map(nameCell), quotedCell(notation(parameters, tidy))]);
  const text = [[...nameColumns, "amount"], ...rows].map((cells) => `${cells.join(",")}\r\n`).join("");
  const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  element("a", { href, download: `${titleOf(place).toLowerCase().replaceAll(" ", "-")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
