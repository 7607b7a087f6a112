// How each shape, stroke and tone of features.py looks, and the legend that explains them.

export const SHAPES = {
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
  dashes: { weight: 1.3, dashArray: "6 5" },
  band: { weight: 9, opacity: 0.5 },
  contour: { weight: 1.6, fillOpacity: 0.13 },
  former: { weight: 2, dashArray: "0.5 4.5", fillOpacity: 0 },
};
export const TONES = {
  ink: "#18232e", info: "#1d5c96", good: "#1b7a46", warn: "#b86a00", bad: "#c4281c", muted: "#66727f", strong: "#7b2f9e",
};

export const stroke = ({ shape, tone }) => ({ color: TONES[tone], interactive: false, ...STROKES[shape] });

// Children that are strings become text, so whatever a person typed reaches the page as text.
export function element(name, properties, ...children) {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children);
  return node;
}

function svgElement(name, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  return node;
}

export function icon({ shape, tone }) {
  const svg = svgElement("svg", { width: 24, height: 24, viewBox: "-12 -12 24 24", "aria-hidden": true });
  const { weight, opacity = 1, dashArray = "none", fillOpacity } = STROKES[shape] ?? {};
  const look = SHAPES[shape]
    ? { d: SHAPES[shape], stroke: "#fff", "stroke-width": 3, "paint-order": "stroke", "stroke-linejoin": "round" }
    : {
        d: fillOpacity === undefined ? "M-11 0H11" : "M-10 0a10 6.5 0 1 0 20 0a10 6.5 0 1 0-20 0z",
        stroke: TONES[tone],
        "stroke-width": weight,
        "stroke-opacity": opacity,
        "stroke-dasharray": dashArray,
        "stroke-linecap": shape === "former" ? "round" : "butt",
        "fill-opacity": fillOpacity ?? 0,
      };
  svg.append(svgElement("path", { fill: TONES[tone], ...look }));
  return svg;
}

export function addToLegend(figure, symbol, sample = icon(symbol)) {
  const legend = figure.querySelector("ul.map-legend");
  const known = [...legend.children].find((entry) => entry.lastChild.textContent === symbol.legend);
  return known ?? legend.appendChild(element("li", {}, sample, symbol.legend));
}

export const counted = (number) => number.toLocaleString(document.documentElement.lang);
