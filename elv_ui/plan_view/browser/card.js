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

/* To the right of what was clicked if there is room, else to its left, and always on the screen. */
function placeCard({ root, card, beside }) {
  const frame = root.getBoundingClientRect(), { offsetWidth: width, offsetHeight: height } = card;
  const left = beside.right + GAP + width <= frame.right ? beside.right + GAP : beside.left - GAP - width;
  const top = Math.min(beside.top, innerHeight - GAP - height);
  card.style.left = `${Math.max(0, left - frame.left)}px`;
  card.style.top = `${Math.max(GAP, top) - frame.top}px`;
}
