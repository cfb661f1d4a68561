/* Draws what map_data.py describes. Every string reaches the page through `element`, as text. */

const MOST_NUMBERED_PINS = 130; // with more in view, pins shrink to dots
const PIN_SPACING = 17; // pixels
const SHORTEST_ARROWED_LEG = 46; // pixels

function drawPlan(map, plan) {
  const drawing = { map, pins: [], arrows: [], bounds: L.latLngBounds([]) };
  map.setView(plan.centre, 10, { animate: false }).setMinZoom(3).setMaxZoom(18);
  map.createPane("arrows").style.zIndex = 450;
  drawBackdrop(map, plan.backdrop);
  addTilesAndCredits(map, plan);
  for (const yard of plan.yards) {
    pin(drawing, yard, element("span", "", "Yard"), "yard").setZIndexOffset(500).addTo(map);
  }
  const layers = [
    ...plan.trucks.map((truck) => truckLayer(drawing, truck)),
    carLayer(drawing, plan.brokered, "Brokers", "brokered", ""),
    carLayer(drawing, plan.uncollected, "Not collected", "uncollected", "!"),
  ].filter(({ count }) => count);
  const legend = addLegend(map, layers, legendKeys(plan));
  map.on("moveend overlayadd overlayremove", () => declutter(drawing));
  // The wheel scrolls the page until the map is clicked.
  map.on("mousedown", () => map.scrollWheelZoom.enable()).on("mouseout", () => map.scrollWheelZoom.disable());
  keepFitted(drawing, legend);
}

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function painted(made, { fill, ink }) {
  made.style.setProperty("--truck", fill);
  made.style.setProperty("--on-truck", ink);
  return made;
}

function addTilesAndCredits(map, { tiles, credits }) {
  const credit = (text) => map.attributionControl.addAttribution(element("span", "", text).outerHTML);
  map.attributionControl.setPrefix("Leaflet");
  credits.forEach(credit);
  L.control.scale({ imperial: false }).addTo(map);
  if (!tiles.url) return;
  // Leaflet throws on a placeholder that it does not know, which would take the routes down with the tiles.
  const url = tiles.url.replace(/\{(?!(?:-y|[xyzsr])\})/g, "%7B");
  const layer = L.tileLayer(url, { className: "streets", referrerPolicy: "origin" });
  layer.once("tileload", () => credit(tiles.credit)).addTo(map);
}

function truckLayer(drawing, truck) {
  const layer = L.layerGroup();
  for (const trip of truck.trips) {
    const lines = trip.legs.map((leg) => legLine(drawing, leg, truck, layer));
    const stops = trip.stops.map((stop) =>
      pin(drawing, stop, painted(element("span", "", stop.label), truck), "stop").setZIndexOffset(200),
    );
    L.featureGroup(lines).bindTooltip(() => element("span", "", trip.title), { sticky: true });
    const stress = (on) => lines.forEach((line) => line.getElement()?.classList.toggle("stressed", on));
    L.featureGroup([...lines, ...stops])
      .on("mouseover mouseout", ({ type }) => stress(type === "mouseover"))
      .addTo(layer);
  }
  return { layer, name: truck.name, count: truck.count, symbol: painted(element("i", "line"), truck) };
}

function legLine(drawing, { steps, homeward, dashed }, truck, layer) {
  const points = [];
  for (let at = 0, latitude = 0, longitude = 0; at < steps.length; at += 2) {
    points.push(L.latLng((latitude += steps[at]) / 1e5, (longitude += steps[at + 1]) / 1e5));
  }
  const style = { color: truck.fill, className: homeward ? "leg homeward" : "leg", dashArray: dashed ? "3 8" : null };
  const line = L.polyline(points, style);
  drawing.bounds.extend(line.getBounds());
  arrow(drawing, points, truck)?.addTo(layer);
  return line;
}

/* A head just past the middle of the leg, so that those of a way there and back do not meet. */
function arrow({ map, arrows }, points, truck) {
  const flat = points.map((point) => map.project(point, 0));
  const lengths = flat.slice(1).map((point, at) => point.distanceTo(flat[at]));
  const length = lengths.reduce((sum, part) => sum + part, 0);
  if (!length) return null;
  let at = 0, left = 0.58 * length;
  while (left > lengths[at]) left -= lengths[at++];
  const along = flat[at + 1].subtract(flat[at]);
  const head = painted(element("i", ""), truck);
  head.style.transform = `rotate(${Math.atan2(along.y, along.x)}rad)`;
  arrows.push({ head, length });
  const icon = L.divIcon({ html: head, className: "arrow", iconSize: [0, 0] });
  const place = map.unproject(flat[at].add(along.multiplyBy(left / lengths[at])), 0);
  return L.marker(place, { icon, pane: "arrows", interactive: false, keyboard: false });
}

function carLayer(drawing, cars, name, kind, label) {
  const layer = L.layerGroup(cars.map((car) => pin(drawing, car, element("span", "", label), kind)));
  return { layer, name, count: cars.length, symbol: element("i", `pin ${kind}`, element("span", "", label)) };
}

function pin(drawing, { at, title, lines = [], highlighted }, face, kind) {
  const icon = L.divIcon({ html: face, className: `pin ${kind}${highlighted ? " highlighted" : ""}`, iconSize: [0, 0] });
  const card = (shown) => element("div", "card", element("b", "", title), ...shown.map((line) => element("p", "", line)));
  const marker = L.marker(at, { icon, riseOnHover: true, riseOffset: 2000 })
    .bindTooltip(() => card(lines.slice(0, 1)), { direction: "top", offset: [0, -12] })
    .bindPopup(() => card(lines), { maxWidth: 260 })
    .on("popupopen", () => marker.closeTooltip());
  drawing.pins.push(marker);
  drawing.bounds.extend(at);
  return marker;
}

function legendKeys(plan) {
  const trips = plan.trucks.flatMap((truck) => truck.trips), legs = trips.flatMap((trip) => trip.legs);
  const cars = [...trips.flatMap((trip) => trip.stops), ...plan.brokered, ...plan.uncollected];
  const key = (symbol, words) => element("p", "", symbol, words);
  return [
    legs.length && key(element("i", "pin stop", element("span", "", "1")), "Stops, in order"),
    legs.length && key(element("i", "line homeward"), "Back to the yard"),
    legs.some((leg) => leg.dashed) && key(element("i", "line dashed"), "Road not drawn"),
    cars.some((car) => car.highlighted) && key(element("i", "pin highlighted", element("span", "")), "Changed hands"),
    plan.note && element("p", "", plan.note),
  ].filter(Boolean);
}

/* Leaflet's own layer switches, in a box that folds. */
function addLegend(map, layers, keys) {
  const switches = L.control.layers(null, null, { collapsed: false });
  for (const { layer, name, count, symbol } of layers) {
    const label = element("span", "name", symbol, element("span", "", name), element("small", "", count));
    switches.addOverlay(layer.addTo(map), label.outerHTML);
  }
  const box = switches.addTo(map).getContainer();
  const showAll = (words, on) => {
    const button = element("button", "", words);
    button.onclick = () => layers.forEach(({ layer }) => (on ? layer.addTo(map) : layer.remove()));
    return button;
  };
  const buttons = layers.length > 4 ? [element("p", "all", showAll("All", true), showAll("None", false))] : [];
  const list = box.querySelector(".leaflet-control-layers-list");
  const legend = element("details", "legend", element("summary", "", "Legend"), ...buttons, list, ...keys);
  box.append(legend);
  return legend;
}

function declutter({ map, pins, arrows }) {
  const view = map.getBounds(), scale = 2 ** map.getZoom(), { x: width, y: height } = map.getSize();
  const inView = pins.filter((marker) => map.hasLayer(marker) && view.contains(marker.getLatLng()));
  const crowded = inView.length > MOST_NUMBERED_PINS * Math.min(1, Math.sqrt((width * height) / 500_000));
  map.getContainer().classList.toggle("crowded", crowded);
  for (const { head, length } of arrows) head.hidden = length * scale < SHORTEST_ARROWED_LEG;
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

/* The map may be drawn while hidden, or be resized, or printed. It fits its routes until someone moves it. */
function keepFitted({ map, bounds }, legend) {
  const container = map.getContainer();
  let moved = false;
  const fit = () => {
    map.invalidateSize({ animate: false });
    if (moved || !bounds.isValid() || !container.clientWidth) return;
    legend.open = container.clientWidth >= 560;
    const beside = legend.open ? legend.offsetWidth : 0, above = legend.open ? 0 : 20;
    const padding = { paddingTopLeft: [30, 26 + above], paddingBottomRight: [30 + beside, 40] };
    map.fitBounds(bounds, { ...padding, maxZoom: 15, animate: false });
  };
  for (const event of ["pointerdown", "keydown"]) container.addEventListener(event, () => (moved = true), true);
  new ResizeObserver(fit).observe(container);
  window.matchMedia("print").addEventListener("change", fit);
  fit();
}
