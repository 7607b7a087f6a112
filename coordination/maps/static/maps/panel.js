// The box that tells of the chosen cell or point, and lists the others at its spot.
import { element, icon } from "./symbols.js";

export class Panel {
  constructor(figure, table, { onChoose, onClose }) {
    Object.assign(this, { table, onChoose, words: figure.dataset, box: figure.querySelector(".map-panel") });
    this.box.querySelector(".map-close").addEventListener("click", onClose);
    figure.addEventListener("keydown", ({ key }) => key === "Escape" && !this.box.hidden && onClose());
  }

  open(chosen, together) {
    const sorted = together.toSorted((a, b) => a.label.localeCompare(b.label, undefined, { numeric: true }));
    const items = sorted.map((mark) => (mark === chosen ? this.inFull(mark) : this.inBrief(mark, together)));
    this.box.querySelector("ul").replaceChildren(...items);
    this.box.hidden = false;
    this.box.scrollTop = items[sorted.indexOf(chosen)].offsetTop - 60;
  }

  close() {
    this.box.hidden = true;
  }

  inBrief(mark, together) {
    const onclick = () => this.onChoose(mark, together);
    return element("li", {}, icon(mark.symbol), element("button", { type: "button", className: "link", onclick }, mark.label));
  }

  inFull(mark) {
    const { label, url, details, assessment, symbol } = mark;
    const exported = assessment && element("a", { href: this.words.anyExport.replace("/0/", `/${assessment}/`) }, this.words.export);
    const links = [this.table.linkTo(mark), exported].filter(Boolean);
    const title = element("strong", {}, url ? element("a", { href: url }, label) : label);
    const lines = details.map((line) => element("p", {}, line));
    const text = element("div", {}, title, ...lines, element("p", { className: "map-links" }, ...links));
    return element("li", { ariaCurrent: "true" }, icon(symbol), text);
  }
}
