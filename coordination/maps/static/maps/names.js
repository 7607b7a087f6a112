// The names on a map. Each goes where it covers nothing, or is left out until the map is zoomed in.
import { element } from "./symbols.js";

const MOST_TOWNS = 45;
const PIXELS_A_TOWN = 13000;
const COUNTRY_GRID = 28; // pixels between the places that are tried for a country's name
const ruler = document.createElement("canvas").getContext("2d");

export const boxAround = ({ x, y }, across, down = across) => L.bounds([x - across, y - down], [x + across, y + down]);

// The even-odd rule, for rings of longitude and latitude.
function holds(rings, { lat, lng }) {
  let inside = false;
  for (const ring of rings) {
    for (let i = 1; i < ring.length; i++) {
      const [a, b] = [ring[i - 1], ring[i]];
      if (a[1] > lat !== b[1] > lat && lng < a[0] + ((lat - a[1]) / (b[1] - a[1])) * (b[0] - a[0])) inside = !inside;
    }
  }
  return inside;
}

export class Names {
  constructor(map, layers) {
    this.map = map;
    this.pane = map.createPane("names");
    this.pane.classList.add("map-names", "leaflet-zoom-hide");
    this.pane.ariaHidden = "true";
    this.towns = layers.towns;
    this.countries = layers.features
      .filter(({ properties }) => properties.kind === "country")
      .map(({ properties, geometry }) => ({
        name: layers.countries[properties.country],
        rings: geometry.type === "Polygon" ? geometry.coordinates : geometry.coordinates.flat(),
      }));
  }

  // `symbols` and `covers` are boxes to keep clear. Tags come before the countries and the towns, and captions after them.
  // Either has a text, and a box `around` what it names or a point `at` which it stands.
  // A country's name also keeps off the `field` if it can.
  place({ symbols, covers, tags, captions, field }) {
    this.taken = [...symbols, ...covers];
    this.frame = L.bounds([4, 4], this.map.getSize().subtract([4, 4]));
    this.pane.replaceChildren();
    for (const tag of tags) this.beside(tag, "map-tag");
    for (const country of this.countries) this.nameCountry(country, field);
    this.nameTowns(symbols);
    for (const caption of captions) this.beside(caption, "map-caption");
  }

  halfWidth(text, className) {
    const sample = this.pane.appendChild(element("span", { className }));
    const { fontWeight, fontSize, fontFamily, letterSpacing } = getComputedStyle(sample);
    sample.remove();
    ruler.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    return (ruler.measureText(text).width + text.length * (parseFloat(letterSpacing) || 0)) / 2 + 3;
  }

  isFree(box) {
    return this.frame.contains(box) && !this.taken.some((other) => other.overlaps(box));
  }

  write(text, className, box) {
    const name = this.pane.appendChild(element("span", { className }, text));
    L.DomUtil.setPosition(name, this.map.containerPointToLayerPoint(box.getCenter()).round());
    this.taken.push(box);
    return name;
  }

  beside({ text, around, at = around.getCenter(), colour = "" }, className) {
    if (!this.frame.contains(at)) return null;
    const half = this.halfWidth(text, className);
    const { x: across, y: down } = around?.getSize().divideBy(2).add([half + 1, 9]) ?? {};
    const offsets = around ? [[across, 0], [-across, 0], [0, -down], [0, down]] : [[0, 0]];
    const box = offsets.map((offset) => boxAround(at.add(offset), half, 8)).find((each) => this.isFree(each));
    if (box) this.write(text, className, box).style.color = colour;
    return box;
  }

  nameTowns(symbols) {
    const size = this.map.getSize();
    let left = Math.min(MOST_TOWNS, (size.x * size.y) / PIXELS_A_TOWN);
    const named = [];
    for (const [lat, lng, text, population] of this.towns) {
      const at = this.map.latLngToContainerPoint([lat, lng]);
      if (left <= 0 || !this.frame.contains(at) || named.some((other) => other.distanceTo(at) < 34)) continue;
      const className = population > 10000 ? "map-town large" : "map-town";
      // The largest town under a symbol is named beside that symbol.
      const dot = boxAround(at, 3);
      const cover = symbols.find((box) => box.overlaps(dot));
      if (cover ? named.some((other) => cover.overlaps(boxAround(other, 3))) : !this.isFree(dot)) continue;
      if (!this.beside({ text, around: cover ?? dot }, className)) continue;
      if (!cover) this.write("", "map-dot", dot);
      named.push(at);
      left--;
    }
  }

  // As near as is free to the middle of what shows of the country, and off the larger towns if it can be.
  nameCountry({ name, rings }, field) {
    const text = name.toLocaleUpperCase(document.documentElement.lang);
    const half = this.halfWidth(text, "map-country");
    const within = (point) => holds(rings, this.map.containerPointToLatLng(point));
    const size = this.map.getSize();
    const step = Math.max(COUNTRY_GRID, Math.sqrt((size.x * size.y) / 400));
    const spots = [];
    for (let x = step / 2; x < size.x; x += step) {
      for (let y = step / 2; y < size.y; y += step) if (within([x, y])) spots.push(L.point(x, y));
    }
    if (!spots.length) return;
    const middle = spots.reduce((sum, spot) => sum.add(spot)).divideBy(spots.length);
    const towns = this.towns.map(([lat, lng]) => this.map.latLngToContainerPoint([lat, lng]));
    const largest = towns.filter((town) => this.frame.contains(town)).slice(0, 20);
    const covered = (box) => largest.filter((town) => box.contains(town)).length + field.filter((each) => each.overlaps(box)).length;
    const cost = (spot) => spot.distanceTo(middle) + 150 * covered(boxAround(spot, half + 25, 20));
    const fits = (box) => this.isFree(box) && [box.min, box.max, box.getTopRight(), box.getBottomLeft()].every(within);
    const box = spots.sort((a, b) => cost(a) - cost(b)).map((spot) => boxAround(spot, half, 12)).find(fits);
    if (box) this.write(text, "map-country", box);
  }
}
