/* Moving a car, by dragging or by choosing. Python says where it fits, at what price, and why not elsewhere. */

const LEAST_DRAG = 5, LEAST_MOVE = 14; // pixels

export function watchForDrag(board, id, press) {
  if (press.button || isChanging(board) || !board.desk?.movable.includes(id)) return;
  const { root, ghost } = board, held = new AbortController(), options = { signal: held.signal };
  let isDragging = false;
  // A slip of the hand moves nothing: near where the car was picked up, there is no target.
  const apart = ({ clientX, clientY }) => Math.hypot(clientX - press.clientX, clientY - press.clientY);
  const targetAt = (event) => (apart(event) < LEAST_MOVE ? null : targetUnder(event));
  const follow = (event) => {
    if (!isDragging && apart(event) < LEAST_DRAG) return;
    if (!isDragging) {
      isDragging = true;
      root.setPointerCapture(event.pointerId); // or the map's frame would swallow the drop
      release(board);
      startMoving(board, id, false);
    }
    if (!board.moving) return;
    const panel = root.querySelector(".timeline"), { top, bottom } = panel.getBoundingClientRect();
    aimAt(board, targetAt(event));
    ghost.textContent = board.data.cards[id].title;
    ghost.hidden = false;
    ghost.style.left = `${Math.min(event.clientX + 14, innerWidth - ghost.offsetWidth - GAP)}px`;
    ghost.style.top = `${event.clientY + 14}px`;
    panel.scrollBy(0, Math.max(0, event.clientY - bottom + 20) + Math.min(0, event.clientY - top - 20));
  };
  const end = (event) => {
    held.abort();
    if (!isDragging || !board.moving) return;
    const target = event.type === "pointerup" && targetAt(event);
    if (target) drop(board, target);
    pick(board, null);
    if (target && !target.place.action) say(board, target.place.sentence, true);
  };
  addEventListener("pointermove", follow, options);
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, end, options);
}

/* Between a truck's trips, the target is its new trip. */
function targetUnder({ clientX, clientY }) {
  const under = document.elementFromPoint(clientX, clientY);
  if (under?.closest(".slot, [data-id]") && !under.closest(".target")) return null;
  return under?.closest(".target") ?? under?.closest(".row")?.querySelector(".who .target");
}

export function startMoving(board, id, takesFocus) {
  if (isChanging(board)) return;
  if (takesFocus) enterAt(board, itemOf(board, id), true);
  Object.assign(board, { picked: id, pointed: null, moving: { takesFocus } });
  board.card.hidden = true;
  tell(board);
  showPlaces(board);
  bringForward(board);
}

export function stopMoving(board) {
  board.moving = null;
  board.ghost.hidden = true;
  board.root.classList.remove("moving");
  for (const old of board.panel.querySelectorAll(".target")) old.remove();
  say(board);
}

export function showPlaces(board) {
  const { panel, data } = board, places = answer(board)?.places;
  if (!places) return say(board, data.words.pricing);
  if (panel.querySelector(".target")) return;
  board.root.classList.add("moving");
  for (const place of places) {
    const target = make("button", `target ${place.looks}`, make("span", "", place.caption), make("b", "", place.label));
    Object.assign(target, { place, tabIndex: -1, ariaLabel: place.sentence, ariaDisabled: !place.action });
    target.onfocus = target.onpointerenter = () => aimAt(board, target);
    panel.querySelector(`[data-slot="${CSS.escape(place.slot)}"]`)?.append(target);
  }
  const first = panel.querySelector(".target.fits");
  if (board.moving.takesFocus) (first ?? panel.querySelector(".target"))?.focus();
  if (!first || !board.moving.takesFocus) aimAt(board, null);
}

/* The trip that the car would join comes forward on the map. */
function aimAt(board, target) {
  const { panel, picked, data } = board;
  panel.querySelector(".aimed")?.classList.remove("aimed");
  target?.classList.add("aimed");
  if (answer(board)?.places) say(board, target?.place.sentence ?? data.words[panel.querySelector(".fits") ? "moving" : "nowhere"]);
  board.map?.drawing?.bringForward(target?.place.slot, picked);
}

export function drop(board, { place }) {
  if (place.action) act(board, place.action);
  else say(board, place.sentence, true);
}
