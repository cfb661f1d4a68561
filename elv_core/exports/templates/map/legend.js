/* Leaflet's own layer switches and the map's key, in a box that folds. */

Object.assign(window, { addLegend });

function addLegend(map, layers, { title, all, none, keys }) {
  const switches = L.control.layers(null, null, { collapsed: false });
  for (const { layer, name, count, symbol } of layers) {
    const label = element("span", "name", symbol, element("span", "", name), element("small", "", count));
    switches.addOverlay(layer.addTo(map), label.outerHTML);
  }
  const box = switches.addTo(map).getContainer();
  const showAll = (words, on) => {
    const button = element("button", "", words);
    button.onclick = () => {
      for (const { layer } of layers) map[on ? "addLayer" : "removeLayer"](layer);
    };
    return button;
  };
  const buttons = layers.length > 4 ? [element("p", "all", showAll(all, true), showAll(none, false))] : [];
  const key = ([looks, label, words]) => element("p", "", element("i", looks, element("span", "", label)), words);
  const list = box.querySelector(".leaflet-control-layers-list");
  const legend = element("details", "legend", element("summary", "", title), ...buttons, list, ...keys.map(key));
  box.querySelector(".leaflet-control-layers-toggle").remove();
  box.append(legend);
  return {
    remove: () => switches.remove(),
    /* Gives the width that it then takes. */
    unfold: (open) => {
      legend.open = open;
      return open ? legend.offsetWidth : 0;
    },
  };
}
