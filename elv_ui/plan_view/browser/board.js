/* The board: what it shows, what is picked, and its talk with Python. board.py joins these files into one module. */

export default function mount({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  root.board ??= newBoard(root);
  show(root.board, data);
  return () => root.board.leaving.abort();
}

function newBoard(root) {
  const [frame, panel, hint, card, ghost] = root.children;
  const board = { root, frame, panel, hint, card, ghost, answers: new Map(), leaving: new AbortController() };
  const idAt = ({ target }) => target.closest("[data-id]")?.dataset.id;
  const onPage = (type, heard) => addEventListener(type, heard, { signal: board.leaving.signal });
  panel.addEventListener("pointerover", (event) => point(board, idAt(event)));
  panel.addEventListener("pointerleave", () => point(board, null));
  panel.addEventListener("focusin", (event) => event.target.matches(":focus-visible") && point(board, idAt(event)));
  panel.addEventListener("focusout", () => point(board, null));
  panel.addEventListener("pointerdown", (event) => watchForDrag(board, idAt(event), event));
  panel.addEventListener("click", (event) => {
    if (event.target.closest(".target")) return drop(board, event.target.closest(".target"));
    pick(board, idAt(event), event.target.getBoundingClientRect());
    if (!event.detail) focusCard(board);
  });
  root.addEventListener("keydown", (event) => onArrow(board, event));
  onPage("keydown", ({ key }) => key === "Escape" && letGo(board));
  onPage("pointerdown", ({ target }) => root.contains(target) || pick(board, null));
  onPage("elv-answered", ({ detail }) => hear(board, detail));
  return board;
}

function show(board, data) {
  const before = board.data;
  board.data = data;
  if (data.drawing === before?.drawing) return;
  const focused = board.panel.contains(document.activeElement) && document.activeElement.dataset.id;
  board.panel.innerHTML = data.panel; // from our templates, which escape every value
  board.answers.clear();
  if (data.stamp !== before?.stamp) {
    const wasMoving = board.moving;
    pick(board, null);
    if (wasMoving) say(board, data.words.changed, true);
  }
  if (board.picked) askAbout(board, board.picked);
  for (const [id, { movable }] of Object.entries(data.choices)) itemOf(board, id)?.classList.toggle("movable", movable);
  enterAt(board, itemOf(board, focused) ?? board.panel.querySelector("[data-id]"), focused);
  showMap(board, before);
  bringForward(board);
  if (board.moving) showPlaces(board);
  else if (board.picked) fillCard(board);
}

export function make(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function itemOf(board, id) {
  return board.panel.querySelector(`[data-id="${id}"]`);
}

export function say(board, words, isRefusal = false) {
  board.hint.textContent = words ?? board.data.words[board.isChanging ? "changing" : "atRest"];
  board.hint.classList.toggle("refusal", isRefusal);
}

export function point(board, id) {
  if (board.pointed === id) return;
  board.pointed = id;
  bringForward(board);
}

/* `beside` is the box on the screen that was clicked. */
export function pick(board, id, beside) {
  stopMoving(board);
  Object.assign(board, { picked: id, beside });
  board.card.hidden = !id;
  bringForward(board);
  if (!id) return;
  fillCard(board);
  askAbout(board, id);
}

export function letGo(board) {
  const item = itemOf(board, board.picked), hadFocus = board.root.contains(document.activeElement);
  pick(board, null);
  if (item) enterAt(board, item, hadFocus);
}

/* What is pointed at comes forward, else what is picked: on the timeline and on the map. */
export function bringForward(board) {
  const { panel, picked, pointed, moving } = board, id = pointed ?? picked, trip = itemOf(board, id)?.dataset.trip;
  for (const old of panel.querySelectorAll(".forward, .picked")) old.classList.remove("forward", "picked");
  for (const part of panel.querySelectorAll(`[data-trip="${trip}"]`)) part.classList.add("forward");
  itemOf(board, picked)?.classList.add("picked");
  panel.classList.toggle("fading", Boolean(id && !moving));
  board.map?.drawing.bringForward(trip, id);
}

/* relay.js carries a question to Python, and brings back its answer. */
function ask(board, question) {
  board.serial = Math.random();
  dispatchEvent(new CustomEvent("elv-asked", { detail: { ...question, stamp: board.data.stamp, serial: board.serial } }));
}

export function askAbout(board, id) {
  const known = board.answers.get(id);
  if (board.data.choices[id]?.hasMore && !board.isChanging && (!known || known.askAgain)) ask(board, { id });
}

export function act(board, id, action) {
  if (board.isChanging) return;
  if (!action.staysOpen) letGo(board);
  board.acting = true;
  setChanging(board, true);
  ask(board, { id, action: action.name, value: action.value });
}

function setChanging(board, isChanging) {
  if (isChanging === Boolean(board.isChanging)) return;
  board.isChanging = isChanging;
  board.root.setAttribute("aria-busy", isChanging);
  say(board);
}

function hear(board, { answer, busy }) {
  const isNew = answer && answer.serial === board.serial;
  if (isNew) Object.assign(board, { serial: null, acting: false });
  setChanging(board, Boolean(busy || board.acting));
  if (!isNew) return;
  if (answer.refusal) return say(board, answer.refusal, true);
  if (!answer.id || answer.stamp !== board.data.stamp) return;
  board.answers.set(answer.id, answer);
  if (answer.id !== board.picked) return;
  if (board.moving) showPlaces(board);
  else fillCard(board);
  if (answer.askAgain) setTimeout(() => board.picked === answer.id && askAbout(board, answer.id), 600);
}
