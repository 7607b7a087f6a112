// Which cells share a mast, which masts are too close to be drawn apart, and each sector's wedge. No drawing.

const GROUPED_WITHIN = 62; // pixels
const ONE_MAST_M = 30;
const INNER_RADIUS = 26;
const RING_WIDTH = 11;
const MOST_RINGS = 3;
const OMNI_RADIUS = 12;

export const turnBetween = (a, b) => Math.abs(((((a - b) % 360) + 540) % 360) - 180);

// Cells have `x` and `y` in pixels at zoom 0. A spot is a mast, or a group of several, and has them at `scale`.
export function spotsOf(cells, scale) {
  const squares = new Map();
  const spots = [];
  for (const cell of cells) {
    const [x, y] = [cell.x * scale, cell.y * scale];
    const [column, row] = [Math.floor(x / GROUPED_WITHIN), Math.floor(y / GROUPED_WITHIN)];
    let [nearest, least] = [null, GROUPED_WITHIN];
    for (let around = 0; around < 9; around++) {
      for (const spot of squares.get((column + (around % 3) - 1) * 1e7 + row + Math.floor(around / 3) - 1) ?? []) {
        const apart = Math.hypot(spot.x - x, spot.y - y);
        if (apart < least) [nearest, least] = [spot, apart];
      }
    }
    if (nearest) {
      nearest.cells.push(cell);
      nearest.isMast &&= nearest.cells[0].position.distanceTo(cell.position) < ONE_MAST_M;
    } else {
      spots.push({ x, y, cells: [cell], isMast: true });
      squares.set(column * 1e7 + row, [...(squares.get(column * 1e7 + row) ?? []), spots.at(-1)]);
    }
  }
  for (const spot of spots) {
    // A group moves towards its cells' middle, but not so far that it could touch another.
    const middle = (axis) => (scale * spot.cells.reduce((sum, cell) => sum + cell[axis], 0)) / spot.cells.length;
    const [east, south] = [middle("x") - spot.x, middle("y") - spot.y];
    const share = spot.isMast ? 0 : Math.min(1, 9 / (Math.hypot(east, south) || 1));
    [spot.x, spot.y] = [spot.x + share * east, spot.y + share * south];
  }
  return spots;
}

// Sectors that would overlap lie in rings, one outside the other. A cell with no direction is a disc on the mast.
// Where there are more than fit, the first cells win, since they are those that need attention.
export function wedgesOf(cells) {
  const wedges = [];
  for (const cell of cells) {
    const isOmni = cell.azimuth === null || cell.beamwidth >= 360;
    const half = isOmni ? 180 : Math.min(Math.max(cell.beamwidth ?? 65, 36), 90) / 2;
    const azimuth = cell.azimuth ?? 0;
    const rivals = wedges.filter((other) => other.isOmni === isOmni && turnBetween(other.azimuth, azimuth) < other.half + half - 8);
    const ring = [...Array(isOmni ? 1 : MOST_RINGS).keys()].find((each) => !rivals.some((other) => other.ring === each));
    if (ring === undefined) continue;
    const outer = isOmni ? OMNI_RADIUS : INNER_RADIUS + ring * RING_WIDTH;
    wedges.push({ cell, isOmni, azimuth, half, ring, outer, inner: ring ? outer - RING_WIDTH : 0 });
  }
  return wedges.sort((a, b) => a.isOmni - b.isOmni);
}
