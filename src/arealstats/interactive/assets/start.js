// Build the board, and wire its views to each other and to the page's buttons.

async function start() {
  const { figures: figuresJson, roots, ...data } = JSON.parse(byId("data").textContent);
  await unpack(data);
  Bokeh.logger.set_level("warn");
  const selection = new Selection();
  const cell = (column, row) => shown(data.columns[column], row, data.leastP) || "none";
  globalThis.arealstats = { cell, number }; // for the tooltips and the axes
  new AreaTable(data, selection);

  const places = Object.fromEntries(Object.entries(roots).map(([name, id]) => [id, name]));
  const item = { docid: "figures", roots: places, root_ids: Object.values(roots) };
  await Bokeh.embed.embed_items({ figures: figuresJson }, [item]);
  const figures = Bokeh.documents.at(-1);
  const map = new AreaMap(figures, data, selection);
  for (const [name, points] of Object.entries(data.charts)) {
    const source = figures.get_model_by_name(`${name} dots`).data_source;
    source.data = points;
    selection.link(source);
  }

  byId("zoom").onclick = () => map.zoomTo([...selection.rows]);
  for (const button of document.querySelectorAll("[data-layer]")) {
    button.onclick = () => {
      map.showLayer(Number(button.dataset.layer));
      if (!button.dataset.rows) return;
      byId("search").value = "";
      selection.choose(JSON.parse(button.dataset.rows));
      map.zoomTo(map.crowded ? [...selection.rows] : []);
      byId("board").scrollIntoView();
    };
  }
  const frame = window.frameElement; // in a notebook
  if (frame) {
    const fit = () => (frame.style.height = `${document.documentElement.offsetHeight + 2}px`);
    new ResizeObserver(fit).observe(document.body);
  }
  await Promise.all(Bokeh.index.roots.map((view) => view.ready));
  byId("board").setAttribute("aria-busy", false);
}

// Paper cannot unfold a list.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open])");
  const unfold = (open) => folded.forEach((list) => (list.open = open));
  unfold(true);
  addEventListener("afterprint", () => unfold(false), { once: true });
});

start().catch((error) => {
  byId("status").textContent = `This browser cannot show the interactive figures: ${error}`;
  document.body.classList.add("still");
  throw error;
});
