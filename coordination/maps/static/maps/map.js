// Draws the figure of maps/map.html, and ties its parts to the mouse, the keyboard, the table and the printer.
import { Cells } from "./cells.js";
import { Field } from "./field.js";
import { drawGround } from "./ground.js";
import { load } from "./loading.js";
import { Names } from "./names.js";
import { Panel } from "./panel.js";
import { Points } from "./points.js";
import { element } from "./symbols.js";
import { Table } from "./table.js";

const PADDING = 44;
const CELL_ZOOM = 11.25; // at which a usual cell's field fills the frame

class BorderMap {
  constructor(figure, layers, features, cells) {
    this.figure = figure;
    this.canvas = figure.querySelector(".map-canvas");
    const map = (this.map = L.map(this.canvas, { minZoom: 5.5, maxZoom: 18, zoomSnap: 0.25, scrollWheelZoom: false, zoomControl: false }));
    map.setView([0, 0], map.getMinZoom()); // Leaflet orders its layers only once it has a view
    const border = drawGround(figure, map, layers);
    this.names = new Names(map, layers);
    this.field = new Field(figure, map);
    this.points = new Points(figure, map, features);
    this.cells = new Cells(figure, map, cells ?? features);
    this.table = new Table(figure, [...this.cells.all, ...this.points.all], {
      onShow: (mark) => this.goTo(mark),
      onPoint: (mark) => this.light(mark),
    });
    this.panel = new Panel(figure, this.table, { onChoose: (...what) => this.choose(...what), onClose: () => this.close() });

    const everything = L.latLngBounds(this.cells.all.map(({ position }) => position)).extend(this.points.layer.getBounds());
    const wanted = features.view ? L.latLngBounds(features.view) : everything;
    this.home = wanted.isValid() ? wanted : border;
    this.homeZoom = features.view ? 16 : 11.5;
    this.addControls();
    this.listen();
    this.goHome();
  }

  async finish() {
    const { askedFor } = this.table;
    if (askedFor) {
      this.goTo(askedFor);
      this.table.goTo(askedFor);
    }
    if (!this.figure.dataset.field) return;
    const opening = this.map.getBounds();
    await this.field.show(this.figure.dataset.field);
    this.home.extend(this.field.layer.getBounds());
    if (this.map.getBounds().equals(opening)) this.goHome();
    this.placeNames();
  }

  addControls() {
    const { zoomIn, zoomOut, showAll } = this.figure.dataset;
    const zoom = L.control.zoom({ zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(this.map);
    const home = element("a", { href: "#", role: "button", className: "map-home", title: showAll, ariaLabel: showAll });
    L.DomEvent.disableClickPropagation(home).on(home, "click", L.DomEvent.stop).on(home, "click", () => this.goHome());
    zoom.getContainer().append(home);
    L.control.scale({ imperial: false }).addTo(this.map);
    this.map.attributionControl.setPrefix(false);
  }

  listen() {
    const { map, canvas, figure } = this;
    // The wheel scrolls the page until the map is clicked or reached by keyboard.
    map.on("focus click", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
    map.on("moveend", () => this.placeNames());
    map.on("click", ({ containerPoint }) => this.openAt(containerPoint));
    map.on("mousemove", ({ containerPoint: at }) => {
      canvas.classList.toggle("pointing", Boolean(this.points.under(at).length || this.cells.under(at).spot));
    });
    canvas.addEventListener("keydown", ({ key, target }) => key === "Enter" && target === canvas && this.openNearest());
    new ResizeObserver(() => map.invalidateSize()).observe(canvas);

    // A print is laid out without running scripts, so the map takes the paper's width beforehand.
    let onScreen;
    addEventListener("beforeprint", () => {
      onScreen = [map.getCenter(), map.getZoom()];
      const shown = map.getBounds();
      figure.classList.add("printing");
      map.invalidateSize();
      if (this.isHome) this.goHome();
      else map.fitBounds(shown, { animate: false });
    });
    addEventListener("afterprint", () => {
      const { isHome } = this;
      figure.classList.remove("printing");
      map.invalidateSize().setView(...onScreen, { animate: false });
      this.isHome = isHome;
    });
    map.on("zoomstart dragstart keydown", () => (this.isHome = false));
  }

  goHome() {
    this.map.fitBounds(this.home, { padding: [PADDING, PADDING], maxZoom: this.homeZoom, animate: false });
    this.isHome = true;
  }

  placeNames() {
    const [cells, points] = [this.cells.forNames(), this.points.forNames()];
    const frame = this.canvas.getBoundingClientRect();
    const covers = [...this.figure.querySelectorAll(".leaflet-control, .map-panel:not([hidden])")].map((cover) => {
      const { left, top, right, bottom } = cover.getBoundingClientRect();
      return L.bounds([left - frame.left, top - frame.top], [right - frame.left, bottom - frame.top]);
    });
    const tags = [...points.tags, ...this.field.tags()];
    this.names.place({ symbols: [...cells.taken, ...points.taken], covers, tags, captions: cells.captions, field: this.field.boxes() });
  }

  openAt(place) {
    const points = this.points.under(place);
    const { spot, cell } = this.cells.under(place);
    const together = [...points, ...(cell ? spot.cells : [])];
    if (together.length) this.choose(points[0] ?? cell, together);
    else if (spot) this.zoomInto(spot);
    else if (this.chosen) this.close();
  }

  openNearest() {
    const centre = this.map.getSize().divideBy(2);
    const places = [...this.cells.inView(), ...this.points.inFrame()].map(({ at }) => at);
    if (places.length) this.openAt(places.reduce((a, b) => (centre.distanceTo(a) <= centre.distanceTo(b) ? a : b)));
  }

  zoomInto({ cells }) {
    const bounds = L.latLngBounds(cells.map(({ position }) => position));
    const fitting = this.map.getBoundsZoom(bounds, false, L.point(4 * PADDING, 4 * PADDING));
    this.map.setView(bounds.getCenter(), Math.max(this.map.getZoom() + 1, Math.min(fitting, this.map.getZoom() + 4)));
  }

  // From a row of the table.
  goTo(mark) {
    const isCell = !mark.marker;
    const zoom = isCell ? this.cells.zoomApart(mark, CELL_ZOOM) : this.map.getZoom();
    this.map.setView(mark.position, zoom, { animate: false });
    this.isHome = false;
    const mast = isCell && this.cells.inView().find(({ cells, isMast }) => isMast && cells.includes(mark));
    this.choose(mark, mast ? mast.cells : [mark]);
    this.figure.scrollIntoView({ block: "nearest" });
  }

  choose(mark, together) {
    this.chosen = mark;
    this.panel.open(mark, together);
    this.panel.box.focus({ preventScroll: true });
    this.table.highlight(mark);
    this.light(null);
    this.keepClearOfPanel(mark);
    if (mark.assessment) {
      const url = this.figure.dataset.anyField.replace("/0/", `/${mark.assessment}/`);
      this.field.show(url, mark.label).then(() => this.placeNames());
    }
    this.placeNames();
  }

  keepClearOfPanel({ position }) {
    const { offsetWidth, offsetHeight } = this.panel.box;
    const isBeside = this.map.getSize().x > 2 * offsetWidth;
    const paddingBottomRight = isBeside ? [offsetWidth + PADDING, PADDING] : [PADDING, PADDING];
    const paddingTopLeft = isBeside ? [PADDING, PADDING] : [PADDING, offsetHeight + PADDING];
    this.map.panInside(position, { paddingTopLeft, paddingBottomRight, animate: false });
  }

  close() {
    this.chosen = null;
    this.panel.close();
    this.table.highlight(null);
    this.light(null);
    if (!this.figure.dataset.field) this.field.clear();
    this.canvas.focus({ preventScroll: true });
    this.placeNames();
  }

  light(pointedAt) {
    const marks = [this.chosen, pointedAt].filter(Boolean);
    this.cells.light(marks);
    this.points.light(marks);
  }
}

async function draw(figure) {
  const { layers, cells, failure } = figure.dataset;
  try {
    const [ground, listed] = await Promise.all([load(layers), cells ? load(cells) : null, document.fonts.ready]);
    const features = JSON.parse(figure.querySelector("script")?.textContent ?? "{}");
    await new BorderMap(figure, ground, features, listed).finish();
  } catch (error) {
    console.error(error);
    figure.prepend(element("p", { className: "notice bad", role: "alert" }, failure));
  }
  figure.ariaBusy = "false";
}

document.querySelectorAll("figure.map").forEach(draw);
