// A plan as a CSV table that `lexfront check` reads: every digit is kept, and no name can become a formula.

const quotedCell = (text) => `"${text.replaceAll('"', '""')}"`;
const nameCell = (name) => quotedCell(data.formulaStarts.some((start) => name.startsWith(start)) ? `'${name}` : name);

function download(place) {
  const named = [...planAt(place)].map(([variable, parameters]) => [data.variables[variable] ?? data.unmet[variable], parameters]);
  const rows = named.filter(([names]) => names).map(([names, parameters]) => [...names.map(nameCell), quotedCell(notation(parameters, String))]);
  const text = [[...nameColumns, "amount"], ...rows].map((cells) => `${cells.join(",")}\r\n`).join("");
  const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  element("a", { href, download: `${titleOf(place).toLowerCase().replaceAll(" ", "-")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
