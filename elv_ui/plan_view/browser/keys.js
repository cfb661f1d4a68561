/* The timeline is one stop for the Tab key. Inside it, the arrows go from car to car, or from place to place. */

const STEPS = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -1, ArrowDown: 1 };

export function enterAt({ panel }, item, takesFocus) {
  for (const old of panel.querySelectorAll("[data-id][tabindex='0']")) old.tabIndex = -1;
  if (!item) return;
  item.tabIndex = 0;
  if (takesFocus) item.focus();
}

export function onArrow(board, event) {
  const step = STEPS[event.key], from = event.target.closest(".target, [data-id]");
  if (!step || !from || !board.panel.contains(from)) return;
  event.preventDefault();
  const items = [...board.panel.querySelectorAll(board.moving ? ".target" : "[data-id]")];
  const isSideways = event.key === "ArrowLeft" || event.key === "ArrowRight";
  const next = isSideways ? items[items.indexOf(from) + step] : nearestInNextRow(items, from, step);
  if (next && board.moving) next.focus();
  else if (next) enterAt(board, next, true);
}

function nearestInNextRow(items, from, step) {
  const rowOf = (item) => item.closest(".row"), rows = [...new Set(items.map(rowOf))];
  const row = rows[rows.indexOf(rowOf(from)) + step];
  const apart = (item) => Math.abs(item.getBoundingClientRect().x - from.getBoundingClientRect().x);
  return items.filter((item) => rowOf(item) === row).sort((one, other) => apart(one) - apart(other))[0];
}
