/* Rows of words and buttons, and the card that shows them beside what is picked. plan/actions.py describes them. */

const GAP = 10; // pixels

export function fillCard(board) {
  const { card, picked: id, data } = board, own = answer(board)?.card;
  const { title = "", lines = [], rows = [] } = { ...data.cards[id], ...board.desk?.cards[id], ...own };
  const menu = rows.flatMap((row) => row.actions).find(({ label, menu }) => menu && label === board.menu);
  const isMoney = id === "money", heading = isMoney ? data.words.money : title;
  if (!isNew(board, "card", [id, heading, lines, rows, board.menu, isMoney && data.moneyDetails])) return;
  const close = Object.assign(button("✕", () => letGo(board), "close"), { ariaLabel: data.words.close });
  const back = button(`‹ ${data.words.back}`, () => showMenu(board, null), "back");
  const about = make("div", "about", ...(menu ? [menu.label] : lines).map((line) => make("p", "", line)));
  if (isMoney) about.innerHTML = data.moneyDetails;
  const typed = new Map([...card.querySelectorAll("[name]")].map(({ name, value }) => [name, value]));
  const drawn = (menu?.menu ?? rows).map((row) => drawRow(board, row));
  card.ariaLabel = heading;
  card.classList.toggle("wide", !/^(car|trip|book)-/.test(id));
  card.dataset.ready = Boolean(own || !board.desk);
  replaceRows(card, [make("b", "", heading), about, ...drawn, ...(menu ? [back] : []), close]);
  for (const input of card.querySelectorAll("[name]")) input.value = typed.get(input.name) ?? input.value;
  placeCard(board);
}

/* The keyboard stays on the button with the same words, or else on the one in the same place. */
export function replaceRows(part, rows) {
  const controls = () => [...part.querySelectorAll("button, a, [name]")], focused = document.activeElement;
  const position = controls().indexOf(focused), { scrollTop } = part;
  part.replaceChildren(...rows);
  part.scrollTop = scrollTop;
  if (position < 0) return;
  const all = controls(), same = all.filter((one) => one.outerHTML === focused.outerHTML);
  ((same.length === 1 ? same[0] : all[position]) ?? all[0])?.focus({ preventScroll: true });
}

export function drawRow(board, { text, looks = "", opens, pictures = [], fields = [], actions = [] }) {
  const words = opens ? button(text, (click) => openCard(board, opens, click), "words") : make("span", "words", text ?? "");
  const field = ({ name, label, type, options }) => {
    const choices = options?.map(([words, value, isFirst]) => new Option(words, value, isFirst, isFirst));
    const input = choices ? make("select", "", ...choices) : Object.assign(make("input", ""), { type, autocomplete: "off" });
    return make("label", "", label, Object.assign(input, { name }));
  };
  const images = pictures.map((picture) => Object.assign(make("img", ""), picture));
  const buttons = make("span", "actions", ...fields.map(field), ...actions.map((action) => drawAction(board, action)));
  return make("div", `item ${looks}`, ...images, words, buttons);
}

function drawAction(board, action) {
  const { label, looks = "", href, menu, opens, moves, takes = [] } = action;
  if (href) return Object.assign(make("a", `button ${looks}`, label), { href });
  const press = (click) => {
    if (menu) return showMenu(board, label);
    if (opens) return openCard(board, opens, click);
    if (moves) return startMoving(board, board.picked, true);
    act(board, action, Object.fromEntries(takes.map((name) => [name, board.card.querySelector(`[name=${name}]`).value])));
  };
  return button(label, press, `button ${looks}`);
}

function showMenu(board, label) {
  board.menu = label;
  fillCard(board);
  focusCard(board);
}

export function button(label, onclick, className = "") {
  return Object.assign(make("button", className, label), { onclick });
}

/* Not one of its buttons, which a second Enter would press. */
export function focusCard(board) {
  board.card.focus({ preventScroll: true });
}

/* Always on the screen, and clear of what was clicked. On the timeline it goes under that, clear of its trip too.
   A truck's goes over the map, and leaves its whole day in view. */
function placeCard(board) {
  const { card, beside } = board, { offsetWidth: width, offsetHeight: height } = card;
  const lowest = innerHeight - GAP - height, rightmost = innerWidth - GAP - width;
  const leftward = beside.left - GAP - width, isOnLeft = board.picked.startsWith("truck-") && leftward >= GAP;
  const isUnder = !isOnLeft && !isOverMap(board) && beside.bottom + GAP <= lowest;
  const aside = !isOnLeft && beside.right + GAP <= rightmost ? beside.right + GAP : leftward;
  card.style.left = `${Math.max(GAP, isUnder ? Math.min(beside.left - 3 * GAP, rightmost) : aside)}px`;
  card.style.top = `${isUnder ? beside.bottom + GAP : Math.max(GAP, Math.min(beside.top, lowest))}px`;
}
