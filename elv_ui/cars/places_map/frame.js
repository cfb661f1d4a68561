/* Holds the Folium page in a frame, gives it the pins, and tells Python of each move. */

export default function showPlaces({ data, parentElement, setTriggerValue }) {
  const frame = parentElement.querySelector("iframe") ?? parentElement.appendChild(document.createElement("iframe"));
  const draw = () => frame.contentWindow.drawPlaces?.(data, (move) => setTriggerValue("moved", move));
  Object.assign(frame, { className: "places", title: data.title, onload: draw });
  frame.style.cssText = "display: block; width: 100%; height: 380px; border: 1px solid #cfd4da; border-radius: 8px";
  if (frame.srcdoc === data.page) draw();
  else frame.srcdoc = data.page;
}
