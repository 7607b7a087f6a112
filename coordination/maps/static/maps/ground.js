// The land, the sea, the border and the inner lines.
import { addToLegend, element, stroke } from "./symbols.js";

const BORDER = { shape: "line", tone: "ink" };
const INNER = { shape: "dashes", tone: "muted" };

// Gives the border's bounds.
export function drawGround(figure, map, layers) {
  const { tiles, credit, inside } = figure.dataset;
  const only = (test, style) => L.geoJSON(layers, { filter: ({ properties }) => test(properties), style }).addTo(map);
  const ofKind = (name, style) => only(({ kind }) => kind === name, style);
  // The land lies under the tiles, so that it still shows where they cannot be reached.
  map.createPane("land").style.zIndex = 150;
  const renderer = L.svg({ pane: "land", padding: 0.5 });
  const filled = (className) => ({ renderer, className, interactive: false });
  const land = ofKind("land", filled("map-land"));
  const abroad = ofKind("abroad", filled("map-abroad"));
  // The coast is cut to a box, beyond which there is sea to the west and land on the other sides.
  const box = land.getBounds().extend(abroad.getBounds()).pad(-0.005);
  L.rectangle([[box.getSouth(), box.getWest() - 30], box.getNorthEast()], filled("map-sea")).addTo(map).bringToBack();
  if (tiles) {
    const attribution = element("span", {}, credit).innerHTML;
    L.tileLayer(tiles, { attribution, referrerPolicy: "strict-origin" }).addTo(map);
  }
  map.attributionControl.addAttribution(element("span", {}, layers.attribution).innerHTML);
  addToLegend(figure, { ...BORDER, legend: layers.legend.border });
  addToLegend(figure, { ...INNER, legend: layers.legend[inside || "inner"] });
  only(({ kind, country }) => kind === "inner" && (!inside || country === inside), stroke(INNER));
  ofKind("border", { ...stroke(BORDER), weight: 7, opacity: 0.08 });
  return ofKind("border", { ...stroke(BORDER), weight: 1.7 }).getBounds();
}
