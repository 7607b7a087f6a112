// The register on the map. The cells are painted on canvas tiles, so panning costs the same for any number.
"use strict";

(async () => {
  const REACH = 10; // pixels from a cell's centre: its symbol, and a click on it
  const MOST_IN_POPUP = 30;
  const holder = document.querySelector("[data-cells]");
  const figure = holder.querySelector("figure.map");
  const [map, data] = await Promise.all([Maps.of(figure), Maps.load(holder.dataset.cells).catch(() => Maps.fail(figure))]);
  if (!map || !data) return;

  function sprite({ shape, tone }) {
    const side = 2 * REACH * devicePixelRatio;
    const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
    const pen = Object.assign(canvas.getContext("2d"), { strokeStyle: "#fff", lineWidth: 2, fillStyle: Maps.TONES[tone] });
    const outline = new Path2D(Maps.SHAPES[shape]);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, side / 2, side / 2);
    pen.stroke(outline);
    pen.fill(outline);
    return canvas;
  }

  const cells = data.groups.flatMap((group) => {
    const image = sprite(group);
    Maps.addToLegend(figure, { ...group, legend: `${group.legend} (${group.cells.length.toLocaleString("en")})` });
    return group.cells.map(([lat, lng, block, id, ref, site, operator]) => {
      const { x, y } = map.project([lat, lng], 0);
      return { lat, lng, x, y, image, block, id, ref, site, operator, standing: group.legend };
    });
  });

  // The cells in a square of pixels at a zoom level.
  function within(centre, half, zoom) {
    const scale = map.getZoomScale(zoom, 0);
    return cells.filter(({ x, y }) => Math.abs(x * scale - centre.x) <= half && Math.abs(y * scale - centre.y) <= half);
  }

  const Painted = L.GridLayer.extend({
    createTile({ x, y, z }) {
      const size = this.getTileSize().x;
      const side = size * devicePixelRatio;
      const tile = Object.assign(document.createElement("canvas"), { width: side, height: side });
      const pen = tile.getContext("2d");
      const scale = map.getZoomScale(z, 0);
      const reach = z < 10 && cells.length > 1000 ? 0.6 * REACH : REACH;
      pen.scale(devicePixelRatio, devicePixelRatio);
      for (const cell of within(L.point(x + 0.5, y + 0.5).multiplyBy(size), size / 2 + reach, z)) {
        const [left, top] = [cell.x * scale - x * size - reach, cell.y * scale - y * size - reach];
        pen.drawImage(cell.image, left, top, 2 * reach, 2 * reach);
      }
      return tile;
    },
  });

  const near = (position) => within(map.project(position), REACH, map.getZoom());

  function openAt(position) {
    const found = near(position).reverse();
    if (!found.length) return;
    const entries = found.slice(0, MOST_IN_POPUP).map((cell) => ({
      label: cell.ref,
      url: holder.dataset.cellUrl.replace(/\/0\/$/, `/${cell.id}/`),
      details: [cell.standing, [cell.site, cell.operator, cell.block].filter(Boolean).join(" · ")],
    }));
    entries.sort((a, b) => a.label.localeCompare(b.label));
    if (found.length > entries.length) entries.push({ label: `+${found.length - entries.length}`, details: [holder.dataset.more] });
    map.openPopup(Maps.popup(entries), found[0], { maxHeight: 260 });
  }

  map.on("click", ({ latlng }) => openAt(latlng));
  map.on("mousemove", ({ latlng }) => map.getContainer().classList.toggle("pointing", near(latlng).length > 0));
  map.on("keypress", ({ originalEvent: { key, target } }) => {
    if (key !== "Enter" || target !== map.getContainer() || !cells.length) return;
    const centre = map.project(map.getCenter(), 0);
    openAt(cells.reduce((best, cell) => (centre.distanceTo(cell) < centre.distanceTo(best) ? cell : best)));
  });

  map.options.zoomSnap = 1; // between whole zoom levels, tiles are stretched and symbols blur
  if (cells.length) map.fitBounds(L.latLngBounds(cells), { padding: [36, 36], maxZoom: 13, animate: false });
  new Painted({ pane: "markerPane" }).addTo(map);
})();
