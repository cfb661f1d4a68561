/* The Folium page in the board's frame. It is loaded once, and each plan is drawn on it, so its view stays. */

let lastView; // outlives a board, and a page that has to be loaded again

export function showMap(board) {
  const { frame, data } = board, page = window.boardPost?.ground?.content;
  frame.title = data.words.map;
  if (!page || !data.drawing) return;
  if (page === board.page) return board.map && board.onMap !== data.drawing && drawOnMap(board);
  Object.assign(board, { map: null, page });
  frame.onload = () => {
    board.map = frame.contentWindow.groundMap;
    board.map.on("keydown", ({ originalEvent }) => originalEvent.key === "Escape" && letGo(board));
    drawOnMap(board);
    board.map.on("moveend", () => rememberView(board));
    board.map.on("dragstart zoomstart", () => isOverMap(board) && pick(board, null));
  };
  frame.srcdoc = page;
}

function drawOnMap(board) {
  const { frame, map, data } = board;
  if (!data.drawing) return;
  board.onMap = data.drawing;
  const picked = (id, click) => {
    const corner = frame.getBoundingClientRect();
    pick(board, id, click && new DOMRect(corner.x + click.clientX - 10, corner.y + click.clientY - 10, 20, 20));
    itemOf(board, id)?.scrollIntoView({ block: "nearest", container: "nearest" });
  };
  frame.contentWindow.drawPlan(map, data.features, { pointed: (id) => point(board, id), picked });
  const sharedPlaces = data.places.filter((place) => lastView?.places.has(String(place)));
  if (sharedPlaces.length > 0.8 * data.places.length) {
    map.isMoved = lastView.isMoved;
    map.setView(lastView.centre, lastView.zoom, { animate: false });
  } else {
    map.isMoved = false; // another day's cars
    map.fit();
  }
  rememberView(board);
  bringForward(board);
}

function rememberView({ map, data }) {
  if (!data.places) return;
  const { lat, lng } = map.getCenter();
  lastView = { places: new Set(data.places.map(String)), centre: { lat, lng }, zoom: map.getZoom(), isMoved: map.isMoved };
}

export function isOverMap({ frame, beside }) {
  const { right, top } = frame.getBoundingClientRect();
  return beside && beside.left < right && beside.bottom > top;
}
