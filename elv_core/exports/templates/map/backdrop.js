/* Built-up land, water, main roads and town names. They lie under the street tiles, so they show wherever a tile does not load. */

const SCENERY_PENS = {
  water: { fill: "#c3dcec" },
  rivers: { stroke: "#c3dcec", width: 1 },
  roads: { stroke: "#c9c6bd", width: 0.7 },
  highways: { stroke: "#b3ab99", width: 1.4 },
};

Object.assign(window, { drawBackdrop });

function drawBackdrop(map, { land, towns, scenery = {} }) {
  map.createPane("backdrop").style.zIndex = 100;
  map.createPane("towns").style.zIndex = 150;
  groundLayer(map, land, scenery).addTo(map);
  const names = L.layerGroup().addTo(map);
  map.on("moveend", () => placeTownNames(map, towns, names));
}

function groundLayer(map, { corner, cell, columns, steps }, scenery) {
  let number = 0;
  const dots = steps.map((step) => {
    number += step;
    return map.project([corner[0] + Math.floor(number / columns) * cell[0], corner[1] + (number % columns) * cell[1]], 0);
  });
  const drawn = Object.entries(scenery).map(([kind, lines]) => [SCENERY_PENS[kind], lines.map((line) => flattened(map, line))]);
  const layer = L.gridLayer({ pane: "backdrop", tileSize: 512 });
  layer.createTile = ({ x, y, z }) => {
    const size = 512, scale = 2 ** z, sharpness = window.devicePixelRatio > 1 ? 2 : 1;
    const radius = Math.max(0.9, 0.95 * (cell[1] / 360) * 256 * scale);
    const tile = Object.assign(document.createElement("canvas"), { width: size * sharpness, height: size * sharpness });
    const pen = tile.getContext("2d");
    pen.scale(sharpness, sharpness);
    pen.fillStyle = drawn.length ? "#e9e9e4" : "#dfe2e0";
    for (const dot of dots) {
      const left = dot.x * scale - x * size, top = dot.y * scale - y * size;
      if (Math.min(left, top) < -radius || Math.max(left, top) > size + radius) continue;
      pen.beginPath();
      pen.arc(left, top, radius, 0, 2 * Math.PI);
      pen.fill();
    }
    const square = L.bounds([x * size - 4, y * size - 4], [(x + 1) * size + 4, (y + 1) * size + 4]);
    const inView = ({ bounds }) => square.intersects(L.bounds(bounds.min.multiplyBy(scale), bounds.max.multiplyBy(scale)));
    for (const [look, lines] of drawn) {
      pen.beginPath();
      for (const { points } of lines.filter(inView)) {
        pen.moveTo(points[0].x * scale - x * size, points[0].y * scale - y * size);
        for (const point of points) pen.lineTo(point.x * scale - x * size, point.y * scale - y * size);
      }
      paintPath(pen, look, z);
    }
    return tile;
  };
  return layer;
}

function flattened(map, steps) {
  const points = [];
  for (let at = 0, latitude = 0, longitude = 0; at < steps.length; at += 2) {
    latitude += steps[at];
    longitude += steps[at + 1];
    points.push(map.project([latitude / 1e4, longitude / 1e4], 0));
  }
  return { points, bounds: L.bounds(points) };
}

function paintPath(pen, { fill, stroke, width }, zoom) {
  if (fill) {
    pen.fillStyle = fill;
    pen.fill("evenodd"); // an island is a ring inside a ring
  } else {
    Object.assign(pen, { strokeStyle: stroke, lineWidth: width * Math.max(0.6, (zoom - 7) / 3), lineJoin: "round" });
    pen.stroke();
  }
}

/* The largest towns first, leaving out each name that would touch another. */
function placeTownNames(map, towns, names) {
  const view = L.bounds([-20, -12], map.getSize().add([20, 0])), taken = [];
  names.clearLayers();
  towns.forEach(([name, at], rank) => {
    const centre = map.latLngToContainerPoint(at), half = [3.3 * name.length + 22, 22];
    const room = L.bounds(centre.subtract(half), centre.add(half));
    if (!view.contains(room) || taken.some((other) => other.intersects(room))) return;
    taken.push(room);
    const label = Object.assign(document.createElement("span"), { textContent: name });
    const icon = L.divIcon({ html: label, className: rank < 4 ? "town city" : "town", iconSize: [0, 0] });
    L.marker(at, { icon, pane: "towns", interactive: false, keyboard: false }).addTo(names);
  });
}
