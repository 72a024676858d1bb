// The one set of selected areas, which every view shows and may change.

class Selection {
  rows = new Set();
  #listeners = [];
  #busy = false;

  listen(listener) {
    this.#listeners.push(listener);
  }

  // The origin is the view in which the user made the choice.
  choose(rows, origin = null) {
    this.rows = new Set(rows);
    for (const listener of this.#listeners) listener(origin);
  }

  // Keep a Bokeh data source, whose "row" column says which areas it holds, in step.
  link(source) {
    source.selected.properties.indices.change.connect(() => {
      if (this.#busy) return;
      const { row } = source.data;
      this.choose(Array.from(source.selected.indices, (i) => row[i]), source);
    });
    this.listen((origin) => origin === source || this.show(source));
  }

  // Mark the selection in a source, after giving it any new data.
  show(source, data = null) {
    this.#busy = true;
    if (data) {
      source.selected.indices = [];
      source.data = data;
    }
    const indices = [];
    if (this.rows.size) source.data.row.forEach((row, i) => this.rows.has(row) && indices.push(i));
    source.selected.indices = indices;
    this.#busy = false;
  }
}
