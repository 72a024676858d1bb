// The table's data: unpacking it, and writing its cells for the screen and for CSV.

const ARRAYS = { int32: Int32Array, uint8: Uint8Array, float64: Float64Array };

async function inflated({ packed, bytes }) {
  const text = atob(bytes);
  const raw = new Uint8Array(text.length);
  for (let i = 0; i < raw.length; i++) raw[i] = text.charCodeAt(i);
  const stream = new Blob([raw]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new ARRAYS[packed](await new Response(stream).arrayBuffer());
}

// Replace each packed array within an object by a typed array.
function unpack(holder) {
  return Promise.all(
    Object.entries(holder).map(async ([key, item]) => {
      if (item?.packed) holder[key] = await inflated(item);
      else if (item && typeof item === "object" && key !== "texts") await unpack(item);
    }),
  );
}

// Text or a number; null where it is missing.
function valueAt(column, row) {
  if (column.kind === "text") return column.texts[column.codes[row]] ?? null;
  return Number.isNaN(column.values[row]) ? null : column.values[row];
}

// To so many significant digits, but with all of the whole part.
function number(value, digits) {
  const size = Math.abs(value);
  if (size > 0 && size < 1e-6) return value.toExponential(2);
  const rounded = size >= 10 ** (digits - 1) ? Math.round(value) : value.toPrecision(digits);
  return String(Number(rounded)).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

function shown(column, row, leastP) {
  const value = valueAt(column, row);
  if (value === null || column.kind === "text") return value ?? "";
  if (column.kind === "p" && value < leastP) return `< ${leastP}`;
  return number(value, column.kind === "count" ? 6 : 3);
}

// As write_results does, keep a spreadsheet from running text as a formula.
function csvField(value) {
  if (typeof value !== "string") return String(value ?? "");
  const formula = /^(\s*[-=+@]|[\t\r])/.test(value) && !/^-\d+(\.\d+)?$/.test(value);
  const text = formula ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csv(columns, rows) {
  const line = (fields) => `${fields.map(csvField).join(",")}\n`;
  const body = rows.map((row) => line(columns.map((column) => valueAt(column, row))));
  const mark = "\ufeff"; // by which Excel knows UTF-8
  return new Blob([mark, line(columns.map((c) => c.label)), body.join("")], { type: "text/csv" });
}
