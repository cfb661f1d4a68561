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
    if (isUnanswered(step)) return [contact(step), row(tapButton(step, "accepted", words.accept), refuse)];
    // Tomorrow's cars cannot have been collected.
    const hasBegun = shown.starts <= outbox.now();
    return [contact(step), hasBegun && tapButton(step, "loaded"), row(hasBegun && problemButton(step), refuse)];
  },
  parts: (steps, view) => [answer(steps, view), steps.map((step) => (isOver(step) ? folded(step) : card(step)))],
});
