// The points and lines that a page puts on its map.
import { boxAround } from "./names.js";
import { addToLegend, icon, stroke } from "./symbols.js";

const RADIUS = 9;

export class Points {
  constructor(figure, map, { features = [] }) {
    this.map = map;
    this.all = [];
    this.layer = L.geoJSON(features, {
      style: ({ properties }) => stroke(properties),
      onEachFeature: ({ properties }) => addToLegend(figure, properties),
      pointToLayer: ({ properties }, position) => {
        const look = L.divIcon({ html: icon(properties), className: "map-mark", iconSize: [24, 24] });
        const marker = L.marker(position, { icon: look, interactive: false, keyboard: false });
        this.all.push({ ...properties, symbol: properties, position, marker });
        return marker;
      },
    }).addTo(map);
  }

  inFrame() {
    return this.all.map((point) => ({ point, at: this.map.latLngToContainerPoint(point.position) }));
  }

  // The nearest first.
  under(place) {
    const away = ({ at }) => at.distanceTo(place);
    return this.inFrame().filter((each) => away(each) <= RADIUS).sort((a, b) => away(a) - away(b)).map(({ point }) => point);
  }

  forNames() {
    const points = this.inFrame();
    return {
      taken: points.map(({ at }) => boxAround(at, RADIUS - 2)),
      tags: points.filter(({ point }) => point.tag).map(({ point, at }) => ({ text: point.tag, around: boxAround(at, RADIUS - 1) })),
    };
  }

  light(marks) {
    for (const point of this.all) point.marker.getElement().classList.toggle("lit", marks.includes(point));
  }
}
