// The contours of one cell's field, with their own part of the legend.
import { load } from "./loading.js";
import { TONES, element, icon, stroke } from "./symbols.js";

export class Field {
  constructor(figure, map) {
    Object.assign(this, { figure, map, legend: figure.querySelector(".map-field") });
    map.createPane("field").style.zIndex = 350; // under the border
    const renderer = L.svg({ pane: "field", padding: 0.5 });
    this.layer = L.geoJSON(null, { smoothFactor: 0.2, style: ({ properties }) => ({ ...stroke(properties), renderer }) }).addTo(map);
  }

  clear() {
    this.url = null;
    this.layer.clearLayers();
    this.legend.replaceChildren();
  }

  // Resolves to whether they were drawn. Over terrain that takes seconds, in which another may be asked for.
  async show(url, heading = "") {
    this.clear();
    this.url = url;
    this.legend.append(this.figure.dataset.drawing);
    const { features = [] } = await load(url).catch(() => ({}));
    if (this.url !== url) return false;
    this.layer.addData(features.filter(({ geometry }) => geometry.coordinates.length).reverse());
    const keys = features.map(({ properties }) => element("span", {}, icon(properties), properties.legend));
    if (heading) keys.unshift(element("strong", {}, heading));
    this.legend.replaceChildren(...(features.length ? keys : [this.figure.dataset.fieldFailure]));
    return true;
  }

  boxes() {
    const inFrame = (bounds) => [bounds.getNorthWest(), bounds.getSouthEast()].map((corner) => this.map.latLngToContainerPoint(corner));
    return this.layer.getLayers().map((contour) => L.bounds(inFrame(contour.getBounds())));
  }

  // Each level is written on its outline, at the top if the outline is large enough to carry it.
  tags() {
    const frame = L.bounds([30, 14], this.map.getSize().subtract([30, 14]));
    return this.layer.getLayers().flatMap((contour) => {
      const { tag, tone } = contour.feature.properties;
      const longest = contour.getLatLngs().map(([outer]) => outer).reduce((a, b) => (a.length > b.length ? a : b));
      const points = longest.map((position) => this.map.latLngToContainerPoint(position));
      const [at] = points.filter((point) => frame.contains(point)).sort((a, b) => a.y - b.y);
      return tag && at && L.bounds(points).getSize().x > 60 ? [{ text: tag, at, colour: TONES[tone] }] : [];
    });
  }
}
