/* The board: what it shows, what is picked, and its talk with Python. board.py joins these files into one module.

   `data` is the plan as drawn. `desk` is what the Plan page adds to it: what needs attention, the open card's rows,
   and the places for a car being moved. */

const PARTS = ["attention", "map", "money", "verdict", "search", "found", "standing", "panel", "hint", "undo", "card", "ghost"];

export default function mount({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  root.board ??= newBoard(root);
  root.board.latest = data;
  refresh(root.board);
  return () => root.board.leaving.abort();
}

function newBoard(root) {
  const { map: frame, ...parts } = Object.fromEntries(PARTS.map((name) => [name, root.querySelector(`.${name}`)]));
  const board = { root, frame, ...parts, unanswered: [], leaving: new AbortController() }, { panel } = board;
  const idAt = ({ target }) => target.closest("[data-id]")?.dataset.id;
  const onPage = (type, heard) => addEventListener(type, heard, { signal: board.leaving.signal });
  panel.addEventListener("pointerover", (event) => point(board, idAt(event)));
  panel.addEventListener("pointerleave", () => point(board, null));
  panel.addEventListener("focusin", (event) => event.target.matches(":focus-visible") && point(board, idAt(event)));
  panel.addEventListener("focusout", () => point(board, null));
  panel.addEventListener("pointerdown", (event) => watchForDrag(board, idAt(event), event));
  for (const part of [panel, board.money]) {
    part.addEventListener("click", (event) => {
      if (event.target.closest(".target")) return drop(board, event.target.closest(".target"));
      openCard(board, idAt(event), event);
    });
  }
  root.addEventListener("keydown", (event) => onArrow(board, event));
  // News waits while a button is held, or the button would be replaced before its click.
  root.addEventListener("pointerdown", () => Object.assign(board, { isHeld: true }));
  for (const type of ["pointerup", "pointercancel", "blur"]) onPage(type, () => setTimeout(() => release(board)));
  onPage("keydown", ({ key }) => key === "Escape" && letGo(board));
  onPage("mousedown", ({ target, detail }) => root.contains(target) || detail > 1 || pick(board, null));
  onPage("elv-delivered", () => refresh(board));
  watchSearch(board);
  return board;
}

export function release(board) {
  if (!board.isHeld) return;
  board.isHeld = false;
  refresh(board);
}

function refresh(board) {
  if (board.isHeld) return;
  const before = board.data, data = board.latest, { root } = board;
  const delivered = window.boardPost?.desk?.content;
  board.data = data;
  const wasReadOnly = !board.desk;
  if (delivered?.stamp === data.stamp) board.desk = delivered;
  if (wasReadOnly && board.desk && board.picked) tell(board); // it was picked before anyone could hear
  root.classList.toggle("bare", !data.drawing);
  if (before && data.stamp !== before.stamp && /^(car|trip)-/.test(board.picked)) {
    const wasMoving = board.moving;
    pick(board, null);
    board.warning = wasMoving && data.words.changed;
    say(board);
  }
  if (before && data.stamp !== before.stamp && board.picked) tell(board); // any other card stays open
  if (isNew(board, "money", data.money)) [board.money.innerHTML, board.verdict.innerHTML] = data.money ?? ["", ""];
  if (isNew(board, "panel", [data.drawing, board.desk?.unplanned])) drawTimeline(board);
  showMap(board);
  labelSearch(board);
  if (board.desk) showDesk(board);
  if (board.moving) showPlaces(board);
  else if (board.picked) fillCard(board);
  if (isNew(board, "hint", [data.words, !board.desk, board.desk?.notice, isChanging(board)]) && !board.moving) say(board);
}

/* Whether a part must be drawn again. */
export function isNew(board, part, content) {
  const text = JSON.stringify(content), was = board.drawn?.[part];
  board.drawn = { ...board.drawn, [part]: text };
  return text !== was;
}

function drawTimeline(board) {
  const { panel, data } = board, focused = panel.contains(document.activeElement) && document.activeElement.dataset.id;
  const scrolled = panel.querySelector(".timeline")?.scrollTop, { heading, chips = [] } = board.desk?.unplanned ?? {};
  panel.innerHTML = data.panel ?? ""; // from our templates, which escape every value
  if (chips.length) {
    const chip = ({ id, label }) => {
      const made = Object.assign(make("button", "chip unplanned", make("span", "", label)), { tabIndex: -1 });
      made.dataset.id = id;
      return made;
    };
    const row = make("div", "row others", make("div", "who", make("b", "", heading)), make("div", "chips", ...chips.map(chip)));
    panel.querySelector(".timeline")?.append(row);
  }
  panel.querySelector(".timeline")?.scrollTo(0, scrolled);
  enterAt(board, itemOf(board, focused) ?? panel.querySelector("[data-id]"), focused);
  bringForward(board);
}

function showDesk(board) {
  const { desk, attention, standing, undo, root } = board, movable = new Set(desk.movable), gone = new Set(desk.gone);
  board.unanswered = board.unanswered.filter(({ serial }) => !desk.done.includes(serial));
  root.classList.toggle("changing", isChanging(board));
  root.ariaBusy = isChanging(board) || board.unanswered.length > 0;
  for (const item of board.panel.querySelectorAll("[data-id]")) {
    item.classList.toggle("movable", movable.has(item.dataset.id));
    item.classList.toggle("gone", gone.has(item.dataset.id));
  }
  const draw = (part, name, rows) => isNew(board, name, rows) && replaceRows(part, rows.map((row) => drawRow(board, row)));
  draw(attention, "attention", desk.attention);
  draw(standing, "standing", desk.standing);
  draw(undo, "undo", desk.notice ? [{ actions: desk.notice.actions }] : []);
  Object.assign(attention, { hidden: !desk.attention.length, ariaLabel: board.data.words.attention });
}

export function isChanging(board) {
  return Boolean(board.desk?.isBusy);
}

export function make(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function itemOf(board, id) {
  return id ? board.root.querySelector(`[data-id="${CSS.escape(id)}"]`) : null;
}

export function say(board, words, isRefusal = false) {
  const { desk, data, warning } = board;
  if (warning && !words) return say(board, warning, true);
  const atRest = isChanging(board) ? data.words.changing : (desk?.notice?.text ?? data.words[desk ? "toChange" : "toLook"]);
  board.hint.textContent = words ?? atRest;
  board.hint.classList.toggle("refusal", isRefusal);
  board.hint.classList.toggle("notice-given", !words && Boolean(desk?.notice));
}

export function point(board, id) {
  if (board.pointed === id) return;
  board.pointed = id;
  bringForward(board);
}

export function openCard(board, id, click) {
  pick(board, id, click.target.getBoundingClientRect());
  if (id && !click.detail) focusCard(board);
}

/* `beside` is the box on the screen that was clicked. */
export function pick(board, id, beside) {
  if (!id && !board.picked) return;
  board.warning = null;
  stopMoving(board);
  Object.assign(board, { picked: id, beside, menu: null });
  board.card.hidden = !id;
  bringForward(board);
  if (!id) return;
  isNew(board, "card", null);
  board.card.replaceChildren();
  fillCard(board);
  tell(board);
}

export function letGo(board) {
  const item = itemOf(board, board.picked), hadFocus = board.root.contains(document.activeElement);
  pick(board, null);
  if (item && board.panel.contains(item)) enterAt(board, item, hadFocus);
  else if (hadFocus) item?.focus();
}

/* What is pointed at comes forward, else what is picked: on the timeline and on the map. */
export function bringForward(board) {
  const { panel, picked, pointed, moving } = board, id = pointed ?? picked, trip = itemOf(board, id)?.dataset.trip;
  for (const old of board.root.querySelectorAll(".forward, .picked")) old.classList.remove("forward", "picked");
  for (const part of panel.querySelectorAll(`[data-trip="${trip}"]`)) part.classList.add("forward");
  itemOf(board, picked)?.classList.add("picked");
  panel.classList.toggle("fading", Boolean(trip && !moving));
  board.map?.drawing?.bringForward(trip, id);
}

/* Streamlit keeps only the newer of two messages, so each repeats the actions that have no answer yet. */
export function tell(board) {
  const { picked, unanswered: actions, data } = board;
  window.boardPost?.desk?.say({ picked, isMoving: Boolean(board.moving), stamp: data.stamp, actions });
}

/* What Python has said of the picked thing, unless that answers an earlier question. */
export function answer({ desk, picked, data }) {
  return desk?.about === picked && desk.stamp === data.stamp ? desk : null;
}

export function act(board, { verb, args, stays }, typed = {}) {
  const action = { verb, args: { ...args, ...typed }, stamp: board.data.stamp };
  const isRepeat = ({ serial, ...earlier }) => JSON.stringify(earlier) === JSON.stringify(action);
  if (!board.unanswered.some(isRepeat)) board.unanswered.push({ ...action, serial: Math.random() });
  board.root.ariaBusy = true;
  board.menu = null;
  if (!stays) letGo(board);
  tell(board);
}
