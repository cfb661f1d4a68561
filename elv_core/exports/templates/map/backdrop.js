/* Built-up land and town names. They lie under the street tiles, so they show wherever a tile does not load. */

function drawBackdrop(map, { land, towns }) {
  map.createPane("backdrop").style.zIndex = 100;
  map.createPane("towns").style.zIndex = 150;
  landLayer(map, land).addTo(map);
  const names = L.layerGroup().addTo(map);
  map.on("moveend", () => placeTownNames(map, towns, names));
}

function landLayer(map, { corner, cell, columns, steps }) {
  let number = 0;
  const dots = steps.map((step) => {
    number += step;
    return map.project([corner[0] + Math.floor(number / columns) * cell[0], corner[1] + (number % columns) * cell[1]], 0);
  });
  const layer = L.gridLayer({ pane: "backdrop", tileSize: 512 });
  layer.createTile = ({ x, y, z }) => {
    const size = 512, scale = 2 ** z, sharpness = window.devicePixelRatio > 1 ? 2 : 1;
    const radius = Math.max(0.9, 0.95 * (cell[1] / 360) * 256 * scale);
    const tile = Object.assign(document.createElement("canvas"), { width: size * sharpness, height: size * sharpness });
    const pen = tile.getContext("2d");
    pen.scale(sharpness, sharpness);
    pen.fillStyle = "#dfe2e0";
    for (const dot of dots) {
      const left = dot.x * scale - x * size, top = dot.y * scale - y * size;
      if (Math.min(left, top) < -radius || Math.max(left, top) > size + radius) continue;
      pen.beginPath();
      pen.arc(left, top, radius, 0, 2 * Math.PI);
      pen.fill();
    }
    return tile;
  };
  return layer;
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
