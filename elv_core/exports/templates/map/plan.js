/* Draws what features.py describes, in place of any plan that the map already shows. */

Object.assign(window, { drawPlan, painted });

/* A `listener` hears what is pointed at and picked, and shows the details itself. Else the map has its own popups. */
function drawPlan(map, plan, listener) {
  const isFirst = !map.drawing;
  map.drawing?.erase();
  if (isFirst) map.createPane("arrows").style.zIndex = 450;
  const drawing = { map, listener, pins: [], legs: [], trips: new Map(), bounds: L.latLngBounds([]) };
  const yards = L.layerGroup(plan.yards.map((yard) => pin(drawing, yard, "yard").setZIndexOffset(500))).addTo(map);
  const layers = [
    ...plan.trucks.map((truck) => truckLayer(drawing, truck)),
    ...plan.others.map((group) => carLayer(drawing, group)),
  ];
  const legend = addLegend(map, layers, plan.legend);
  const events = {
    "moveend overlayadd overlayremove": () => declutter(drawing),
    zoomend: () => layLegs(drawing),
    click: () => listener?.picked(null),
  };
  map.on(events);
  map.drawing = Object.assign(drawing, {
    legend,
    bringForward: (trip, car) => bringForward(drawing, trip, car),
    erase: () => {
      map.off(events);
      for (const part of [legend, yards, ...layers.map(({ layer }) => layer)]) part.remove();
    },
  });
  if (isFirst) keepFitted(map);
  layLegs(drawing);
  declutter(drawing);
  return drawing;
}

function painted(made, { fill, ink }) {
  made.style.setProperty("--truck", fill);
  made.style.setProperty("--on-truck", ink);
  return made;
}

function truckLayer(drawing, truck) {
  const layer = L.layerGroup();
  for (const trip of truck.trips) {
    const legs = trip.legs.map((leg) => newLeg(drawing, leg, truck)), lines = legs.map(({ line }) => line);
    const stops = trip.stops.map((stop) => pin(drawing, stop, "stop", truck, trip.id).setZIndexOffset(200));
    const parts = [...lines, ...legs.flatMap(({ arrow }) => arrow ?? []), ...stops];
    const route = L.featureGroup(lines).bindTooltip(() => element("span", "", trip.title), { sticky: true });
    listen(drawing, route, trip.id, trip.id);
    drawing.trips.set(trip.id, parts);
    for (const part of parts) part.addTo(layer);
  }
  return { layer, name: truck.name, count: truck.count, symbol: painted(element("i", "line"), truck) };
}

function carLayer(drawing, { name, kind, cars }) {
  const layer = L.layerGroup(cars.map((car) => pin(drawing, car, kind)));
  return { layer, name, count: cars.length, symbol: element("i", `pin ${kind}`, element("span", "", cars[0].label)) };
}

/* The one trip stays as it is, or the one car, and all else fades. With neither, nothing fades. */
function bringForward({ map, trips, pins }, trip, car) {
  const container = map.getContainer(), marker = pins.find((other) => car && other.options.id === car);
  for (const old of container.querySelectorAll(".forward, .picked")) old.classList.remove("forward", "picked");
  container.classList.toggle("fading", Boolean(trip || marker));
  marker?.getElement()?.classList.add("forward", "picked");
  for (const part of trips.get(trip) ?? []) part.getElement()?.classList.add("forward");
}

/* The map may be drawn while hidden, or be resized, or printed. It fits its routes until someone moves it. */
function keepFitted(map) {
  const container = map.getContainer();
  const fit = () => {
    const { bounds, legend } = map.drawing;
    map.invalidateSize({ animate: false });
    if (map.isMoved || !bounds.isValid() || !container.clientWidth) return;
    const beside = legend.unfold(container.clientWidth >= 700);
    const padding = { paddingTopLeft: [30, beside ? 26 : 46], paddingBottomRight: [30 + beside, 40] };
    map.fitBounds(bounds, { ...padding, maxZoom: 15, animate: false });
  };
  const noteMove = () => Object.assign(map, { isMoved: true });
  for (const event of ["pointerdown", "keydown"]) container.addEventListener(event, noteMove, true);
  map.fit = fit;
  new ResizeObserver(fit).observe(container);
  window.matchMedia("print").addEventListener("change", fit);
  fit();
}
