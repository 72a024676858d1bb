// The table of areas: one page of rows at a time, to sort, search, select and save.

const PAGE_ROWS = 12;
const byId = (id) => document.getElementById(id);
const plain = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

function child(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

class AreaTable {
  #page = 0;
  #searched = new Map();

  constructor({ columns, first, leastP }, selection) {
    Object.assign(this, { columns, leastP, selection });
    this.sorted = Array.from(columns[0].codes.keys());
    const head = child(byId("areas").tHead, "tr");
    child(head, "td");
    this.headers = columns.map((column, k) => {
      const header = child(head, "th", { scope: "col", className: this.#style(column) });
      child(header, "button", { textContent: column.label, onclick: () => this.#sort(k) });
      return header;
    });
    byId("search").oninput = () => this.#list();
    byId("previous").onclick = () => this.#draw(this.#page - 1);
    byId("next").onclick = () => this.#draw(this.#page + 1);
    byId("select-found").onclick = () => selection.choose(this.listed);
    byId("clear").onclick = () => selection.choose([]);
    byId("save").onclick = () => this.#save();
    selection.listen((origin) => (origin === this ? this.#mark() : this.#list(true)));
    if (first === null) this.#list();
    else this.#sort(first);
  }

  #style(column) {
    return column.kind === "text" ? "" : "number";
  }

  // Numbers start from the highest, and text and p-values from the lowest. Gaps always come last.
  #sort(k) {
    const column = this.columns[k];
    const before = this.headers[k].getAttribute("aria-sort");
    const up = before ? before === "descending" : ["text", "p"].includes(column.kind);
    for (const header of this.headers) header.removeAttribute("aria-sort");
    this.headers[k].setAttribute("aria-sort", up ? "ascending" : "descending");
    let keys = column.values;
    if (column.kind === "text") {
      const { compare } = new Intl.Collator("en", { numeric: true });
      const { texts } = column;
      const ranks = new Float64Array(texts.length);
      const order = Array.from(texts.keys()).sort((a, b) => compare(texts[a], texts[b]));
      order.forEach((code, rank) => (ranks[code] = rank));
      keys = Float64Array.from(column.codes, (code) => ranks[code] ?? NaN);
    }
    const gap = (row) => Number.isNaN(keys[row]);
    this.sorted.sort((a, b) => gap(a) - gap(b) || (up ? 1 : -1) * (keys[a] - keys[b]) || 0);
    this.#list();
  }

  // Find the rows with the search's text in any column of text, whatever its case and accents.
  #found() {
    const wanted = plain(byId("search").value.trim());
    if (!wanted) return this.sorted;
    const tests = this.columns
      .filter((column) => column.kind === "text")
      .map((column) => {
        if (!this.#searched.has(column)) this.#searched.set(column, column.texts.map(plain));
        const matches = this.#searched.get(column).map((text) => text.includes(wanted));
        return (row) => matches[column.codes[row]];
      });
    return this.sorted.filter((row) => tests.some((test) => test(row)));
  }

  #list(selectedFirst = false) {
    const found = this.#found();
    const having = (wanted) => found.filter((row) => this.selection.rows.has(row) === wanted);
    this.listed = selectedFirst ? having(true).concat(having(false)) : found;
    byId("select-found").disabled = found === this.sorted || !found.length;
    this.#draw(0);
  }

  #draw(page) {
    this.#page = page;
    const total = this.listed.length;
    const [first, last] = [page * PAGE_ROWS, Math.min(total, (page + 1) * PAGE_ROWS)];
    const body = byId("areas").tBodies[0];
    body.replaceChildren();
    for (const row of this.listed.slice(first, last)) {
      const line = child(body, "tr", { onclick: (event) => this.#pick(row, event) });
      line.dataset.row = row;
      const ariaLabel = `Select ${valueAt(this.columns[0], row)}`;
      child(child(line, "td"), "input", { type: "checkbox", ariaLabel });
      for (const column of this.columns) {
        const textContent = shown(column, row, this.leastP);
        child(line, "td", { textContent, className: this.#style(column) });
      }
    }
    const [from, to, of] = [first + 1, last, total].map((count) => number(count, 1));
    byId("range").textContent = total ? `${from} to ${to} of ${of}` : "No area matches";
    byId("previous").disabled = page === 0;
    byId("next").disabled = last === total;
    this.#mark();
  }

  // A click picks one area alone; a tick, or a click with Ctrl or Shift, adds or removes it.
  #pick(row, { target, ctrlKey, metaKey, shiftKey }) {
    const adding = target.type === "checkbox" || ctrlKey || metaKey || shiftKey;
    const rows = new Set(adding ? this.selection.rows : []);
    if (!rows.delete(row)) rows.add(row);
    this.selection.choose(rows, this);
  }

  #mark() {
    const { rows } = this.selection;
    for (const line of byId("areas").tBodies[0].rows) {
      const chosen = rows.has(Number(line.dataset.row));
      line.classList.toggle("selected", chosen);
      line.querySelector("input").checked = chosen;
    }
    byId("status").textContent = rows.size ? `${number(rows.size, 1)} selected` : "";
    byId("clear").disabled = byId("zoom").disabled = !rows.size;
  }

  #save() {
    const href = URL.createObjectURL(csv(this.columns, this.listed));
    Object.assign(document.createElement("a"), { href, download: "areas.csv" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
