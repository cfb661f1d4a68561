/* The list's pins, inside the Folium page. Every string reaches it through `element`, as text. */

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ARROW_PIXELS = 8;
const shown = { layer: null, places: new Set(), text: "" };

Object.assign(window, { drawPlaces });

function drawPlaces({ pins, yards, keys }, moved) {
  const map = window.groundMap, text = JSON.stringify([pins, yards]);
  shown.moved = moved;
  if (!map || (text === shown.text && !shown.dropped)) return;
  const focused = document.activeElement?.dataset.car;
  shown.layer?.remove();
  const layer = L.layerGroup([...yards.map(yardPin), ...pins.map((pin) => placePin(map, pin, keys))]).addTo(map);
  document.querySelector(`[data-car="${focused}"]`)?.focus({ preventScroll: true });
  const places = [...pins, ...yards].map(({ at }) => at);
  const isAnotherList = places.filter((at) => !shown.places.has(String(at))).length > 1 || !shown.text;
  if (isAnotherList) fitOnceShown(map, L.latLngBounds(places));
  Object.assign(shown, { layer, text, places: new Set(places.map(String)), dropped: false });
}

/* A map in a folded section has no size yet. */
function fitOnceShown(map, bounds) {
  const watcher = new ResizeObserver(() => {
    if (!map.getContainer().clientHeight) return;
    map.invalidateSize({ animate: false }).fitBounds(bounds, { padding: [30, 30], maxZoom: 14, animate: false });
    watcher.disconnect();
  });
  watcher.observe(map.getContainer());
}

function pinIcon(label, kind) {
  return L.divIcon({ html: element("span", "", label), className: `pin ${kind}`, iconSize: [0, 0] });
}

function yardPin({ at, title, label }) {
  const marker = L.marker(at, { icon: pinIcon(label, "yard"), keyboard: false, zIndexOffset: -500 });
  return marker.bindTooltip(() => element("span", "", title));
}

function placePin(map, { car, at, title, lines, doubt, label }, keys) {
  const icon = pinIcon(label, doubt ? "place doubtful" : "place"), told = [...lines, doubt].filter(Boolean);
  const marker = L.marker(at, { icon, draggable: true, autoPan: true, riseOnHover: true, zIndexOffset: doubt ? 500 : 0 });
  const card = () => element("div", "card", element("b", "", title), ...told.map((line) => element("p", "", line)));
  const drop = () => {
    const { lat, lng } = marker.getLatLng().wrap();
    if (map.project([lat, lng]).distanceTo(map.project(at)) < ARROW_PIXELS - 1) return marker.setLatLng(at); // a slip
    shown.dropped = true;
    shown.moved({ car, from: at, to: [lat, lng] });
  };
  const steer = (event) => {
    const arrow = ARROWS[event.key];
    if (arrow) marker.setLatLng(map.unproject(map.project(marker.getLatLng()).add(L.point(arrow).multiplyBy(ARROW_PIXELS))));
    else if (event.key === "Enter") drop();
    else if (event.key === "Escape") marker.setLatLng(at);
    else return;
    L.DomEvent.stop(event);
  };
  const describe = () => {
    const face = marker.getElement();
    face.dataset.car = car;
    face.setAttribute("aria-label", [title, ...told, keys].join(", "));
    face.addEventListener("keydown", steer);
    face.addEventListener("blur", () => shown.dropped || marker.setLatLng(at));
  };
  const faceInward = () => {
    const isLow = map.latLngToContainerPoint(marker.getLatLng()).y > map.getSize().y / 2;
    Object.assign(marker.getTooltip().options, { direction: isLow ? "top" : "bottom", offset: [0, isLow ? -12 : 12] });
  };
  return marker.on({ add: describe, mouseover: faceInward, dragend: drop }).bindTooltip(card);
}
