// The map: its shapes, its colours and its view.

// Return each area's parts as Bokeh takes them, and its box as west, south, east and north.
function shapesOf({ x, y, steps, parts, rings, vertices }) {
  const [xs, ys] = [0, 1].map(() => new Float64Array(steps.length / 2));
  for (let i = 0, east = 0, north = 0; i < xs.length; i++) {
    xs[i] = east += steps[2 * i];
    ys[i] = north += steps[2 * i + 1];
  }
  const starts = [];
  const boxes = new Float64Array(4 * x.length);
  for (let area = 0, part = 0, ring = 0, vertex = 0; area < x.length; area++) {
    starts.push([part, ring, vertex]);
    let [west, south, east, north] = [x[area], y[area], x[area], y[area]];
    for (const lastPart = part + parts[area]; part < lastPart; part++) {
      for (const lastRing = ring + rings[part]; ring < lastRing; ring++) {
        for (const last = vertex + vertices[ring]; vertex < last; vertex++) {
          west = Math.min(west, xs[vertex]);
          east = Math.max(east, xs[vertex]);
          south = Math.min(south, ys[vertex]);
          north = Math.max(north, ys[vertex]);
        }
      }
    }
    boxes.set([west, south, east, north], 4 * area);
  }
  const nested = (along) => (area) => {
    let [part, ring, vertex] = starts[area];
    const nextRing = () => along.subarray(vertex, (vertex += vertices[ring++]));
    const nextPart = () => Array.from({ length: rings[part++] }, nextRing);
    return Array.from({ length: parts[area] }, nextPart);
  };
  return { xs: nested(xs), ys: nested(ys), boxes };
}

class AreaMap {
  #layer = 0;
  #timer;
  #framed;

  constructor(figures, data, selection) {
    Object.assign(this, { data: data.map, layers: data.layers, selection });
    this.plot = figures.get_model_by_name("map");
    this.outlines = figures.get_model_by_name("map shapes").data_source;
    this.dots = figures.get_model_by_name("map dots").data_source;
    this.shapes = shapesOf(data.map);
    this.all = Array.from(data.map.x.keys());
    this.whole = this.#boxOf(this.all);
    this.polygons = data.map.steps.length > 0;
    this.crowded = this.polygons && this.all.length > data.map.mostOutlines;
    selection.link(this.outlines);
    selection.link(this.dots);
    const { inner_width, inner_height } = this.plot.properties;
    for (const side of [inner_width, inner_height]) side.change.connect(() => this.#resized());
    this.#resized();
    this.#fill();
    if (!this.crowded) return;
    for (const range of [this.plot.x_range, this.plot.y_range]) {
      range.change.connect(() => {
        clearTimeout(this.#timer);
        this.#timer = setTimeout(() => this.#fill(false), 200);
      });
    }
  }

  showLayer(layer) {
    this.#layer = layer;
    for (const button of document.querySelectorAll("#board [data-layer]")) {
      button.setAttribute("aria-pressed", Number(button.dataset.layer) === layer);
    }
    for (const legend of document.querySelectorAll("[data-legend]")) {
      legend.hidden = Number(legend.dataset.legend) !== layer;
    }
    this.#fill();
  }

  // Show some areas with their surroundings, or with none the whole map.
  zoomTo(rows) {
    if (!rows.length) return this.#view(this.#fitted(this.whole, 1.04));
    const [west, south, east, north] = this.whole;
    const spacing = Math.max(east - west, north - south) / Math.sqrt(this.all.length);
    const box = this.#boxOf(rows);
    const point = box[0] === box[2] && box[1] === box[3];
    this.#view(this.#fitted(box, 1.5, point ? 3 * spacing : 1));
  }

  #boxOf(rows) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const row of rows) {
      for (let side = 0; side < 4; side++) {
        box[side] = (side < 2 ? Math.min : Math.max)(box[side], this.shapes.boxes[4 * row + side]);
      }
    }
    return box;
  }

  // Widen a box to the frame's proportions, so that no shape is stretched.
  #fitted([west, south, east, north], room, least = 1) {
    const { inner_width: wide, inner_height: high } = this.plot;
    const half = (room / 2) * Math.max((east - west) / wide, (north - south) / high, least / high);
    const [x, y] = [(west + east) / 2, (south + north) / 2];
    return [x - half * wide, y - half * high, x + half * wide, y + half * high];
  }

  #view([west, south, east, north]) {
    this.plot.x_range.setv({ start: west, end: east });
    this.plot.y_range.setv({ start: south, end: north });
  }

  #inView() {
    const { x_range: x, y_range: y } = this.plot;
    return [x.start, y.start, x.end, y.end];
  }

  #resized() {
    if (!(this.plot.inner_width > 0 && this.plot.inner_height > 0)) return;
    const home = this.#fitted(this.whole, 1.06);
    const moved = this.#framed?.some((side, k) => side !== this.#inView()[k]);
    this.plot.x_range.setv({ reset_start: home[0], reset_end: home[2] });
    this.plot.y_range.setv({ reset_start: home[1], reset_end: home[3] });
    this.#view(moved ? this.#fitted(this.#inView(), 1) : home);
    this.#framed = home;
  }

  // Draw outlines if there are few enough in view, and otherwise dots.
  #fill(recolour = true) {
    let rows = this.all;
    if (this.crowded) {
      const [west, south, east, north] = this.#inView();
      const b = this.shapes.boxes;
      const across = (i) => b[i] <= east && b[i + 2] >= west;
      rows = rows.filter((r) => across(4 * r) && b[4 * r + 1] <= north && b[4 * r + 3] >= south);
    }
    const dotted = !this.polygons || rows.length > this.data.mostOutlines;
    document.getElementById("dotted").hidden = !(dotted && this.polygons);
    if (dotted && !recolour && this.dots.data.row.length) return;
    const put = (source, row, places) => {
      const data = { row, shade: row.map((r) => this.layers[this.#layer][r]) };
      for (const [name, place] of Object.entries(places)) data[name] = row.map(place);
      this.selection.show(source, data);
    };
    const { x, y } = this.data;
    put(this.outlines, dotted ? [] : rows, { xs: this.shapes.xs, ys: this.shapes.ys });
    put(this.dots, dotted ? this.all : [], { x: (r) => x[r], y: (r) => y[r] });
  }
}
