// The rows of the page's tables that have a cell or a point on the map.
import { element } from "./symbols.js";

export class Table {
  // `onShow` gets the mark whose button was pressed, and `onPoint` the one whose row is pointed at, or null.
  constructor(figure, marks, { onShow, onPoint }) {
    const byKey = new Map(marks.map((mark) => [mark.key, mark]));
    this.words = figure.dataset;
    this.rows = new Map();
    for (const row of document.querySelectorAll("tr[data-mark]")) {
      const mark = byKey.get(row.dataset.mark);
      if (!mark) continue;
      const button = element("button", { type: "button", className: "map-pin", title: this.words.toMap });
      button.ariaLabel = `${this.words.toMap}: ${mark.label}`;
      button.addEventListener("click", () => onShow(mark));
      const head = row.querySelector("th") ?? row.cells[0];
      head.classList.add("map-pinned");
      head.prepend(button);
      for (const type of ["mouseenter", "focusin"]) row.addEventListener(type, () => onPoint(mark));
      for (const type of ["mouseleave", "focusout"]) row.addEventListener(type, () => onPoint(null));
      this.rows.set(mark, row);
    }
    // A link from the map on another page of the table ends in its row's key.
    this.askedFor = byKey.get(location.hash.match(/^#mark-(.+)/)?.[1]);
  }

  highlight(chosen) {
    for (const [mark, row] of this.rows) row.classList.toggle("map-chosen", mark === chosen);
  }

  goTo(mark) {
    const row = this.rows.get(mark);
    row?.scrollIntoView({ block: "center" });
    row?.querySelector(".map-pin").focus({ preventScroll: true });
  }

  // A control that leads to a mark's row, on this page of the table or another. None if it has no row.
  linkTo(mark) {
    if (this.rows.has(mark)) {
      return element("button", { type: "button", className: "link", onclick: () => this.goTo(mark) }, this.words.toTable);
    }
    const url = new URL(location.href);
    if (!mark.page || !this.rows.size || `${mark.page}` === (url.searchParams.get("page") ?? "1")) return null;
    url.searchParams.set("page", mark.page);
    url.hash = `mark-${mark.key}`;
    return element("a", { href: url }, this.words.toTable);
  }
}
