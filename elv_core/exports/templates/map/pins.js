/* The pins of cars and yards. */

Object.assign(window, { pin, listen, declutter });

const MOST_NUMBERED_PINS = 130; // with more in view, pins shrink to dots
const PIN_SPACING = 17; // pixels

function pin(drawing, { id, at, label, title, lines = [], marks = [] }, kind, truck, trip) {
  const face = element("span", "", label), { listener } = drawing;
  const className = ["pin", kind, ...marks].join(" ");
  const icon = L.divIcon({ html: truck ? painted(face, truck) : face, className, iconSize: [0, 0] });
  const card = (shown) => element("div", "card", element("b", "", title), ...shown.map((line) => element("p", "", line)));
  // Beside a timeline, the keyboard reaches each car there.
  const marker = L.marker(at, { id, icon, riseOnHover: true, riseOffset: 2000, keyboard: !listener })
    .bindTooltip(() => card(lines.slice(0, 1)), { direction: "top", offset: [0, -12] })
    .on("click", () => marker.closeTooltip());
  if (!listener) {
    marker.bindPopup(() => card(lines), { maxWidth: 260 });
    marker.on("add", () => marker.getElement().setAttribute("aria-label", `${label} ${title}`));
  }
  if (id) listen(drawing, marker, id, trip);
  drawing.pins.push(marker);
  drawing.bounds.extend(at);
  return marker;
}

function listen(drawing, layer, id, trip) {
  const { listener } = drawing;
  layer.on({
    mouseover: () => (listener ? listener.pointed(id) : drawing.bringForward(trip)),
    mouseout: () => (listener ? listener.pointed(null) : drawing.bringForward(null)),
    click: ({ originalEvent }) => listener?.picked(id, originalEvent),
  });
}

function declutter({ map, pins }) {
  const view = map.getBounds(), { x: width, y: height } = map.getSize();
  const inView = pins.filter((marker) => map.hasLayer(marker) && view.contains(marker.getLatLng()));
  const crowded = inView.length > MOST_NUMBERED_PINS * Math.min(1, Math.sqrt((width * height) / 500_000));
  map.getContainer().classList.toggle("crowded", crowded);
  if (!crowded) nudgeApart(map, inView);
}

/* A pin that would hide another takes the first free spot on a small spiral, so that each can be read and clicked. */
function nudgeApart(map, pins) {
  const spiral = Array.from({ length: 24 }, (_, turn) =>
    L.point(Math.cos(2.4 * turn), Math.sin(2.4 * turn)).multiplyBy(6 * Math.sqrt(turn)),
  );
  const taken = [];
  for (const marker of pins) {
    const at = map.project(marker.getLatLng());
    const isFree = (nudge) => taken.every((other) => other.distanceTo(at.add(nudge)) >= PIN_SPACING);
    const nudge = spiral.find(isFree) ?? spiral[0];
    taken.push(at.add(nudge));
    marker.getIcon().options.html.style.translate = `${nudge.x}px ${nudge.y}px`;
  }
}
