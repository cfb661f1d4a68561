// The broker's part of the page: his answer to the order, and then each car.
const isUnanswered = (step) => !isOver(step) && !has(step, "accepted");

function answer(steps, view) {
  const open = steps.filter(isUnanswered);
  const [accept, refuse] = open.length === steps.length ? [words.acceptAll, words.refuseAll] : [words.acceptRest, words.refuseRest];
  const question = open.length && [
    element("p", {}, counted(words.toAnswer, open.length)),
    row(button(accept, "accepted", () => tap(open, "accepted")), button(refuse, "refused", () => tap(open, "refused"))),
  ];
  return element("div", { className: open.length ? "card news" : "card" }, element("h3", {}, view.summary), question);
}

begin({
  actions(step) {
    const refuse = tapButton(step, "refused", words.refuse);
    const first = isUnanswered(step) ? row(tapButton(step, "accepted", words.accept), refuse) : null;
    return [first, contact(step), row(tapButton(step, "loaded"), problemButton(step), !first && refuse)];
  },
  parts: (steps, view) => [answer(steps, view), steps.map((step) => (isOver(step) ? folded(step) : card(step)))],
});
