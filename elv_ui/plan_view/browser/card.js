/* The details of what is picked, and what can be done with it, beside it. */

const GAP = 10; // pixels

export function fillCard(board) {
  const { card, picked: id, data } = board, { title, lines } = data.cards[id];
  const { movable, groups = [] } = data.choices[id] ?? {}, answer = board.answers.get(id) ?? {};
  const focused = card.contains(document.activeElement) && document.activeElement.textContent;
  const group = ({ heading, actions }) =>
    make("div", "group", make("span", "", heading), ...actions.map((one) => button(one.label, () => act(board, id, one))));
  const close = Object.assign(button("✕", () => letGo(board), "close"), { ariaLabel: data.words.close });
  card.ariaLabel = title;
  card.replaceChildren(
    make("b", "", title),
    ...lines.map((line) => make("p", "", line)),
    ...(movable ? [button(data.words.move, () => startMoving(board, id, true), "first")] : []),
    ...groups.map(group),
    make("div", "more", ...(answer.notes ?? []).map((note) => make("p", "", note)), ...(answer.groups ?? []).map(group)),
    close,
  );
  if (focused) focusCard(board, focused);
  placeCard(board);
}

function button(label, onclick, className = "") {
  return Object.assign(make("button", className, label), { onclick });
}

export function focusCard({ card }, label) {
  const buttons = [...card.querySelectorAll("button")];
  (buttons.find((one) => one.textContent === label) ?? buttons[0])?.focus({ preventScroll: true });
}

/* Always on the screen, and clear of what was clicked. On the timeline it goes under that, clear of its trip too. */
function placeCard(board) {
  const { root, card, beside } = board, { offsetWidth: width, offsetHeight: height } = card;
  const frame = root.getBoundingClientRect(), lowest = innerHeight - GAP - height;
  const isUnder = !isOverMap(board) && beside.bottom + GAP <= lowest;
  const aside = beside.right + GAP + width <= frame.right ? beside.right + GAP : beside.left - GAP - width;
  const left = isUnder ? Math.min(beside.left - 3 * GAP, frame.right - width) : aside;
  const top = isUnder ? beside.bottom + GAP : Math.max(GAP, Math.min(beside.top, lowest));
  card.style.left = `${Math.max(0, left - frame.left)}px`;
  card.style.top = `${top - frame.top}px`;
}
