// Draws each figure of workbench/map.html. Whatever a person typed reaches the page as text.
"use strict";

const Maps = (() => {
  const SHAPES = {
    circle: "M-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0z",
    ring: "M-6.5 0a6.5 6.5 0 1 0 13 0a6.5 6.5 0 1 0-13 0zM-3 0a3 3 0 1 1 6 0a3 3 0 1 1-6 0z",
    square: "M-5-5h10v10h-10z",
    frame: "M-6.5-6.5h13v13h-13zM-2.8-2.8v5.6h5.6v-5.6z",
    diamond: "M0-7.5L7.5 0L0 7.5L-7.5 0z",
    triangle: "M0-7.5L7.5 6h-15z",
    wedge: "M0 7.5L7.5-6h-15z",
    cross: "M-7-4l3-3l4 4l4-4l3 3l-4 4l4 4l-3 3l-4-4l-4 4l-3-3l4-4z",
    plus: "M-2.3-7h4.6v4.7h4.7v4.6h-4.7v4.7h-4.6v-4.7h-4.7v-4.6h4.7z",
    hourglass: "M-6-7h12l-4.5 7l4.5 7h-12l4.5-7z",
    bar: "M-7-2.8h14v5.6h-14z",
    star: "M0-8.5l2.5 5.3l5.8.8l-4.2 4l1 5.8l-5.1-2.8l-5.1 2.8l1-5.8l-4.2-4l5.8-.8z",
  };
  const STROKES = {
    line: { weight: 2 },
    dashes: { weight: 1.6, dashArray: "6 5" },
    band: { weight: 9, opacity: 0.5 },
    area: { weight: 1, opacity: 0.7, fillOpacity: 0.16 },
  };
  const TONES = { ink: "#18232e", info: "#1d5c96", good: "#1b7a46", warn: "#c47600", bad: "#c4281c", muted: "#6b7885" };
  const BORDER = { shape: "line", tone: "ink" };
  const INNER = { shape: "dashes", tone: "info" };
  const drawn = new WeakMap();

  function element(name, ...children) {
    const node = document.createElement(name);
    node.append(...children);
    return node;
  }

  function svgElement(name, attributes) {
    const node = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    return node;
  }

  const stroke = ({ shape, tone }) => ({ color: TONES[tone], ...STROKES[shape] });

  function icon({ shape, tone }) {
    const svg = svgElement("svg", { width: 24, height: 24, viewBox: "-12 -12 24 24", "aria-hidden": true });
    const { weight, opacity = 1, dashArray = "none", fillOpacity = 0 } = STROKES[shape] ?? {};
    const look = SHAPES[shape]
      ? { d: SHAPES[shape], stroke: "#fff", "stroke-width": 3, "paint-order": "stroke", "stroke-linejoin": "round" }
      : {
          d: shape === "area" ? "M-10 0L10-7V7z" : "M-11 0H11",
          stroke: TONES[tone],
          "stroke-width": weight,
          "stroke-opacity": opacity,
          "stroke-dasharray": dashArray,
          "fill-opacity": fillOpacity,
        };
    svg.append(svgElement("path", { fill: TONES[tone], ...look }));
    return svg;
  }

  function addToLegend(figure, symbol) {
    const legend = figure.querySelector(".map-legend");
    if ([...legend.children].some((entry) => entry.textContent === symbol.legend)) return;
    legend.append(element("li", icon(symbol), symbol.legend));
  }

  // One popup for all that lie at a spot, as the sectors of a site do.
  function popup(entries) {
    const sections = entries.map(({ label, details = [], url }) => {
      const title = url ? Object.assign(element("a", label), { href: url }) : label;
      return element("section", element("strong", title), ...details.map((line) => element("p", line)));
    });
    return element("div", ...sections);
  }

  async function load(url) {
    const response = await fetch(url);
    if (!response.ok || response.redirected) throw new Error(`${url}: ${response.status}`);
    return response.json();
  }

  function fail(figure) {
    const notice = Object.assign(element("p", figure.dataset.failure), { className: "notice bad", role: "alert" });
    figure.prepend(notice);
  }

  function drawGround(figure, map, layers) {
    const { tiles, credit, inside } = figure.dataset;
    const only = (test, options) =>
      L.geoJSON(layers, { filter: ({ properties }) => test(properties), interactive: false, ...options }).addTo(map);
    const colour = (name) => getComputedStyle(figure).getPropertyValue(name);
    // The land lies under the tiles, so that it still shows where they cannot be reached.
    map.createPane("land").style.zIndex = 150;
    const filled = { renderer: L.canvas({ pane: "land", padding: 0.5 }), stroke: false, fillOpacity: 1, interactive: false };
    const land = only(({ kind }) => kind === "land", { style: { ...filled, fillColor: colour("--land") } });
    // The coast is cut to a box, beyond which there is sea to the west and land on the other sides.
    const box = land.getBounds().pad(-0.005);
    const sea = L.rectangle([[box.getSouth(), box.getWest() - 10], box.getNorthEast()], { ...filled, fillColor: colour("--sea") });
    sea.addTo(map).bringToBack();
    if (tiles) {
      const attribution = element("span", credit).innerHTML;
      L.tileLayer(tiles, { attribution, referrerPolicy: "strict-origin" }).addTo(map);
    }
    map.attributionControl.addAttribution(element("span", layers.attribution).innerHTML);
    addToLegend(figure, { ...BORDER, legend: layers.legend.border });
    addToLegend(figure, { ...INNER, legend: layers.legend[inside || "inner"] });
    only(({ kind, country }) => kind === "inner" && (!inside || country === inside), { style: stroke(INNER) });
    return only(({ kind }) => kind === "border", { style: stroke(BORDER) });
  }

  function drawFeatures(figure, map, features) {
    const atSpot = ({ geometry }) =>
      features.features
        .filter((other) => other.geometry.type === "Point" && `${other.geometry.coordinates}` === `${geometry.coordinates}`)
        .map((other) => other.properties);
    return L.geoJSON(features, {
      style: ({ properties }) => stroke(properties),
      pointToLayer: ({ properties }, position) =>
        L.marker(position, {
          icon: L.divIcon({ html: icon(properties), className: "map-mark", iconSize: [24, 24] }),
          title: properties.label,
        }),
      onEachFeature(feature, layer) {
        const { label, tag } = feature.properties;
        addToLegend(figure, feature.properties);
        const entries = () => (feature.geometry.type === "Point" ? atSpot(feature) : [feature.properties]);
        if (label) layer.bindPopup(() => popup(entries()), { maxHeight: 260 });
        const place = { permanent: true, direction: "right", offset: [4, 0], className: "map-tag" };
        if (tag) layer.bindTooltip(element("span", tag), place);
      },
    }).addTo(map);
  }

  async function draw(figure) {
    const layers = await load(figure.dataset.layers);
    const features = JSON.parse(figure.querySelector("script")?.textContent ?? '{"features": []}');
    const canvas = figure.querySelector(".map-canvas");
    const map = L.map(canvas, { minZoom: 5, maxZoom: 18, zoomSnap: 0.25, scrollWheelZoom: false });
    // The wheel scrolls the page until the map is clicked or reached by keyboard.
    map.on("focus click", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
    map.attributionControl.setPrefix(false);
    L.control.scale({ imperial: false }).addTo(map);
    map.setView([0, 0], map.getMinZoom()); // Leaflet orders its layers only once it has a view
    const border = drawGround(figure, map, layers);
    const shown = drawFeatures(figure, map, features);
    const views = [features.view ? L.latLngBounds(features.view) : shown.getBounds(), border.getBounds()];
    map.fitBounds(views.find((bounds) => bounds.isValid()), { padding: [36, 36], maxZoom: 16, animate: false });
    new ResizeObserver(() => map.invalidateSize()).observe(canvas);
    return map;
  }

  // A figure's Leaflet map, once it is drawn. It is null if it could not be, which the figure then says.
  function of(figure) {
    if (!drawn.has(figure)) drawn.set(figure, draw(figure).catch((error) => (console.error(error), fail(figure), null)));
    return drawn.get(figure);
  }

  document.querySelectorAll("figure.map").forEach(of);
  return { SHAPES, TONES, addToLegend, fail, load, of, popup };
})();
