/* The lines of a trip. Each truck keeps to a lane of its own, to the right of the road, so that none hides another. */

Object.assign(window, { newLeg, layLegs });

const LANE_WIDTH = 3; // pixels
const SHORTEST_ARROWED_LEG = 46; // pixels

function newLeg(drawing, { steps, homeward, dashed }, truck) {
  const points = [];
  for (let at = 0, latitude = 0, longitude = 0; at < steps.length; at += 2) {
    latitude += steps[at];
    longitude += steps[at + 1];
    points.push(L.latLng(latitude / 1e5, longitude / 1e5));
  }
  const style = { color: truck.fill, className: homeward ? "leg homeward" : "leg", dashArray: dashed ? "3 8" : null };
  const flat = points.map((point) => drawing.map.project(point, 0)), aside = (truck.lane + 0.5) * LANE_WIDTH;
  const line = L.polyline(points, { ...style, bubblingMouseEvents: false });
  const leg = { line, flat, aside, ...arrowOn(drawing.map, flat, aside, truck) };
  drawing.bounds.extend(line.getBounds());
  drawing.legs.push(leg);
  return leg;
}

/* A head just past the middle of the leg, so that those of a way there and back do not meet. */
function arrowOn(map, flat, aside, truck) {
  const lengths = flat.slice(1).map((point, at) => point.distanceTo(flat[at]));
  const length = lengths.reduce((sum, part) => sum + part, 0);
  if (!length) return {};
  let at = 0, left = 0.58 * length;
  while (left > lengths[at]) left -= lengths[at++];
  const along = flat[at + 1].subtract(flat[at]);
  const head = painted(element("i", ""), truck);
  head.style.transform = `rotate(${Math.atan2(along.y, along.x)}rad) translateY(${aside}px)`;
  const icon = L.divIcon({ html: head, className: "arrow", iconSize: [0, 0] });
  const place = map.unproject(flat[at].add(along.multiplyBy(left / lengths[at])), 0);
  return { head, length, arrow: L.marker(place, { icon, pane: "arrows", interactive: false, keyboard: false }) };
}

/* Lanes are so many pixels wide at any zoom. Bends smaller than a lane go first, as they would turn into loops. */
function layLegs({ map, legs }) {
  const zoom = map.getZoom(), scale = 2 ** zoom;
  for (const { line, flat, aside, head, length } of legs) {
    if (!head) continue;
    const pixels = L.LineUtil.simplify(flat.map((point) => point.multiplyBy(scale)), 1.5);
    line.setLatLngs(shiftedRight(pixels, aside).map((point) => map.unproject(point, zoom)));
    head.hidden = length * scale < SHORTEST_ARROWED_LEG;
  }
}

function shiftedRight(points, pixels) {
  const unit = (vector) => vector.divideBy(Math.hypot(vector.x, vector.y) || 1);
  return points.map((point, at) => {
    const before = unit(point.subtract(points[at - 1] ?? point)), after = unit((points[at + 1] ?? point).subtract(point));
    const along = unit(before.add(after));
    return point.add(L.point(-along.y, along.x).multiplyBy(pixels));
  });
}
