/* Draws what ground.py describes. Every string reaches a map through `element`, as text. */

Object.assign(window, { drawGround, element });

// Leaflet places each marker in 3D, which gives it a layer of its own. With hundreds, every frame takes a second.
const placeIn3d = L.Marker.prototype._setPos;
L.Marker.include({
  _setPos(at) {
    placeIn3d.call(this, at);
    this._icon.style.transform = `translate(${at.x}px, ${at.y}px)`;
  },
});

function drawGround(map, { centre, backdrop, tiles, credits, zoom }) {
  window.groundMap = map;
  map.setView(centre, 10, { animate: false }).setMinZoom(3).setMaxZoom(18);
  drawBackdrop(map, backdrop);
  L.control.zoom(zoom).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  map.attributionControl.setPrefix("Leaflet");
  for (const credit of credits) addCredit(map, credit);
  // The wheel scrolls the page until the map is clicked.
  map.on("mousedown", () => map.scrollWheelZoom.enable()).on("mouseout", () => map.scrollWheelZoom.disable());
  if (!tiles.url) return;
  // Leaflet throws on a placeholder that it does not know, which would take the routes down with the tiles.
  const url = tiles.url.replace(/\{(?!(?:-y|[xyzsr])\})/g, "%7B");
  const layer = L.tileLayer(url, { className: "streets", referrerPolicy: "origin" });
  layer.once("tileload", () => addCredit(map, tiles.credit)).addTo(map);
}

function addCredit(map, [words, licence]) {
  const link = licence && Object.assign(element("a", "", words), { href: licence, target: "_blank", rel: "noreferrer" });
  map.attributionControl.addAttribution((link || element("span", "", words)).outerHTML);
}

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}
