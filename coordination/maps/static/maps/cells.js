// Cells, painted on one canvas: wedges round a mast, or a counted group where masts crowd.
import { boxAround } from "./names.js";
import { spotsOf, turnBetween, wedgesOf } from "./sites.js";
import { SHAPES, TONES, addToLegend, counted, element } from "./symbols.js";

const MARGIN = 60; // pixels beyond the frame in which a spot may still show
const MOST_CAPTIONS = 30;
const HIGHLIGHT = "#ffd23f";
const radians = (azimuth) => ((azimuth - 90) * Math.PI) / 180;

export class Cells {
  constructor(figure, map, { groups = [], cell_url: cellUrl }) {
    this.map = map;
    this.spotsByZoom = new Map();
    this.lit = new Set();
    const read = (symbol, [lat, lng, block, key, ref, site, operator, azimuth, beamwidth, assessment, page]) => {
      const position = L.latLng(lat, lng);
      const { azimuth: turned, omni, anyCheck } = figure.dataset;
      return {
        ...map.project(position, 0),
        ...{ position, symbol, key: `${key}`, label: ref, azimuth, beamwidth, assessment, page },
        get url() {
          return cellUrl ? cellUrl.replace("/0/", `/${key}/`) : assessment && anyCheck.replace("/0/", `/${assessment}/`);
        },
        get details() {
          const direction = azimuth === null ? omni : turned.replace("{degrees}", counted(azimuth));
          return [symbol.legend, `${direction} · ${block}`, [site, operator].filter(Boolean).join(" · ")];
        },
      };
    };
    this.all = groups.toReversed().flatMap(({ cells, ...symbol }) => {
      const count = figure.dataset.field ? "" : ` (${counted(cells.length)})`; // a map of one cell's field counts nothing
      addToLegend(figure, { ...symbol, legend: symbol.legend + count });
      return cells.map((row) => read(symbol, row));
    });
    this.groupKey = addToLegend(figure, { legend: figure.dataset.group }, element("span", { className: "map-group", ariaHidden: "true" }));
    this.pane = map.createPane("cells");
    this.pane.classList.add("map-cells", "leaflet-zoom-hide");
    map.on("move resize", () => this.paint());
  }

  spotsAt(zoom) {
    if (!this.spotsByZoom.has(zoom)) {
      if (this.spotsByZoom.size > 12) this.spotsByZoom.clear();
      this.spotsByZoom.set(zoom, spotsOf(this.all, this.map.getZoomScale(zoom, 0)));
    }
    return this.spotsByZoom.get(zoom);
  }

  // The least zoom, from a given one up, at which a cell is not in a group.
  zoomApart(cell, zoom) {
    const near = this.all.filter((other) => other.position.distanceTo(cell.position) < 150000 / 2 ** (zoom - 7));
    const isApart = (at) => spotsOf(near, this.map.getZoomScale(at, 0)).find((spot) => spot.cells.includes(cell)).isMast;
    while (zoom < this.map.getMaxZoom() && !isApart(zoom)) zoom = Math.floor(zoom + 1);
    return zoom;
  }

  // The spots in the frame, each with its point `at` in it and its `radius`.
  inView() {
    const { min, max } = this.map.getPixelBounds();
    const frame = L.bounds(min.subtract([MARGIN, MARGIN]), max.add([MARGIN, MARGIN]));
    const spots = this.spotsAt(this.map.getZoom()).filter(({ x, y }) => frame.contains([x, y]));
    for (const spot of spots) {
      spot.at = L.point(spot.x, spot.y).subtract(min);
      spot.wedges ??= spot.isMast ? wedgesOf(spot.cells) : [];
      spot.radius = spot.isMast ? Math.max(...spot.wedges.map(({ outer }) => outer)) : 11 + 2.6 * `${spot.cells.length}`.length;
    }
    return spots;
  }

  // The spot at a point of the frame, and the cell whose wedge lies there or points most nearly that way.
  under(point) {
    const away = ({ at }) => at.distanceTo(point);
    const [spot] = this.inView().filter((each) => away(each) <= each.radius + 2).sort((a, b) => away(a) - away(b));
    if (!spot?.isMast) return { spot };
    const bearing = (Math.atan2(point.x - spot.at.x, spot.at.y - point.y) * 180) / Math.PI;
    const miss = ({ azimuth, half, inner, outer }) =>
      Math.max(0, turnBetween(azimuth, bearing) - half) + 5 * Math.max(0, inner - away(spot), away(spot) - outer);
    return { spot, cell: spot.wedges.toReversed().reduce((best, wedge) => (miss(wedge) < miss(best) ? wedge : best)).cell };
  }

  // What the names must keep clear of, and the masts' own captions.
  forNames() {
    const spots = this.inView();
    const captions = spots.filter(({ isMast }) => isMast).map((spot) => {
      const { cells } = spot;
      const [first] = cells.map(({ label }) => label).sort();
      return { text: first.slice(0, 24) + (cells.length > 1 ? ` +${cells.length - 1}` : ""), around: boxOf(spot) };
    });
    this.groupKey.hidden = captions.length === spots.length;
    return { taken: spots.map(boxOf), captions: spots.length > MOST_CAPTIONS ? [] : captions };
  }

  light(marks) {
    this.lit = new Set(marks);
    this.paint();
  }

  paint() {
    const { pane, map } = this;
    const size = map.getSize();
    const density = Math.max(2, devicePixelRatio); // enough for a print
    // A new canvas each time, since Chromium prints one that has been cleared as a white sheet.
    const canvas = element("canvas", { width: size.x * density, height: size.y * density });
    pane.replaceChildren(canvas);
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    const pen = Object.assign(canvas.getContext("2d"), { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
    pen.font = `600 12px ${getComputedStyle(canvas).fontFamily}`;
    for (const spot of this.inView().reverse()) {
      pen.setTransform(density, 0, 0, density, spot.at.x * density, spot.at.y * density);
      (spot.isMast ? paintMast : paintGroup)(pen, spot, this.lit);
    }
  }
}

function boxOf({ at, radius, wedges, isMast }) {
  if (!isMast) return boxAround(at, radius);
  const rim = wedges.flatMap(({ azimuth, half, outer }) =>
    [-1, -0.5, 0, 0.5, 1].map((side) => radians(azimuth + side * half)).map((turn) => at.add([outer * Math.cos(turn), outer * Math.sin(turn)])),
  );
  return L.bounds([at.subtract([4, 4]), at.add([4, 4]), ...rim]);
}

function outline(pen, path, strokeStyle, lineWidth) {
  Object.assign(pen, { strokeStyle, lineWidth }).stroke(path);
}

function fill(pen, path, fillStyle) {
  Object.assign(pen, { fillStyle }).fill(path);
}

function arc(radius, from = 0, to = 360) {
  const path = new Path2D();
  path.arc(0, 0, radius, radians(from), radians(to));
  return path;
}

function wedgePath({ isOmni, azimuth, half, inner, outer }) {
  const path = arc(outer, azimuth - half, azimuth + half);
  if (!isOmni) path.arc(0, 0, inner, radians(azimuth + half), radians(azimuth - half), true);
  path.closePath();
  return path;
}

function paintMast(pen, { cells, wedges }, lit) {
  for (const cell of cells.filter((each) => lit.has(each))) {
    const wedge = wedges.find((each) => each.cell === cell) ?? wedgesOf([cell])[0];
    outline(pen, wedgePath(wedge), HIGHLIGHT, 11);
  }
  for (const wedge of wedges) {
    const { cell, isOmni, azimuth, ring, outer } = wedge;
    outline(pen, wedgePath(wedge), "#fff", 2.5);
    fill(pen, wedgePath(wedge), TONES[cell.symbol.tone]);
    const away = isOmni ? 0 : outer - (ring ? 5 : 8.5);
    const place = new DOMMatrix().translate(away * Math.cos(radians(azimuth)), away * Math.sin(radians(azimuth)));
    const sign = new Path2D();
    sign.addPath(new Path2D(SHAPES[cell.symbol.shape]), place.scale(ring ? 0.48 : 0.6));
    fill(pen, sign, "#fff");
  }
  if (wedges.some(({ isOmni }) => isOmni)) return;
  outline(pen, arc(2.8), "#fff", 3);
  fill(pen, arc(2.8), TONES.ink);
}

// The ring is shared out by symbol, and even one cell in a thousand gets a piece that can be seen.
function paintGroup(pen, spot, lit) {
  const { cells, radius } = spot;
  if (lit.size && cells.some((cell) => lit.has(cell))) outline(pen, arc(radius), HIGHLIGHT, 11);
  outline(pen, arc(radius), "#fff", 2.5);
  fill(pen, arc(radius), "#fff");
  spot.counts ??= cells.reduce((counts, { symbol }) => counts.set(symbol, (counts.get(symbol) ?? 0) + 1), new Map());
  const least = 18;
  let from = 0;
  for (const [{ tone }, count] of spot.counts) {
    const to = from + least + ((360 - least * spot.counts.size) * count) / cells.length;
    outline(pen, arc(radius - 2, from, to - (spot.counts.size > 1 ? 4 : 0)), TONES[tone], 4);
    from = to;
  }
  Object.assign(pen, { fillStyle: TONES.ink }).fillText(cells.length, 0, 0.5);
}
