/* Carries the board's questions to Python and the answers back. Being apart, it runs without redrawing the board. */

let send;
addEventListener("elv-asked", ({ detail }) => send?.("asked", detail));

export default function mount({ data, setTriggerValue }) {
  send = setTriggerValue;
  dispatchEvent(new CustomEvent("elv-answered", { detail: data }));
}
