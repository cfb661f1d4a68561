// The driver's part of the page: the next stop, and then the whole day.

// The next stop, after whatever is due at the yard. Taps that were forgotten on an earlier trip do not hold it up.
function comingUp(steps) {
  const passed = steps.map((step) => step.facts.some((fact) => fact.kind !== "note")).lastIndexOf(true);
  const sinceTheYard = steps.slice(0, passed + 1).map((step) => step.type === "stop").lastIndexOf(false) + 1;
  const isOpen = (step) => step.type === "stop" && !isOver(step);
  const stop = steps.slice(sinceTheYard).find(isOpen);
  const due = steps.slice(passed + 1, stop && steps.indexOf(stop)).filter((step) => !isOver(step));
  const homeward = due[0]?.type === "back" && due[0];
  return [...(homeward || !stop ? [homeward] : due), stop ?? steps.find(isOpen)].filter(Boolean);
}

begin({
  actions: (step) =>
    step.type === "stop"
      ? [contact(step), tapButton(step, "loaded"), row(!has(step, "arrived") && tapButton(step, "arrived"), problemButton(step))]
      : row(link(words.navigate, step.navigate), tapButton(step, step.type)),
  parts(steps) {
    const wholeDay = steps.length && [element("h2", {}, words.wholeDay), steps.map(folded)];
    // Another day has no next stop, so that nobody ticks it off by habit.
    if (steps.length && !isToday(shown)) return wholeDay;
    const next = comingUp(steps).map((step) => (step.type === "break" ? folded(step) : card(step)));
    const nothing = element("p", { className: "card" }, steps.length ? words.finished : words.noTrips);
    return [element("h2", { className: "unseen" }, words.next), next.length ? next : nothing, wholeDay].flat();
  },
  onTap(step, kind) {
    if (["loaded", "failed", "back"].includes(kind) && !unfolded.delete(step.key)) scrollTo(0, 0);
  },
});
