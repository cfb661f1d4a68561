// Draws the truck's day, with the taps that are still on the phone laid over it. All words come from the server.
// The page holds this file and outbox.js as one script.
const DOUBLE_TAP_MS = 700;

const start = JSON.parse(document.getElementById("start").textContent);
const outbox = openOutbox(start.day, draw);
const dialog = document.querySelector("dialog");
const unfolded = new Set();
let language = shelf.read("elv-language") ?? start.language;
let words, drawn, lastTap;
let resting = false;

// Strings become text nodes, never markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter(Boolean));
  return made;
}

const button = (label, className, onclick) =>
  element("button", { type: "button", className, onclick, disabled: resting }, label);
const link = (label, href) => href && element("a", { href, rel: "noreferrer", target: href.startsWith("tel:") ? "" : "_blank" }, label);
const row = (...children) => children.some(Boolean) && element("div", { className: "row" }, children);
const has = (step, ...kinds) => step.facts.find((fact) => kinds.includes(fact.kind));
const isOver = (step) => step.off || has(step, "left", "loaded", "failed", "back");
const factName = (fact) => words[fact.reason ?? (fact.kind === "left" ? "hasLeft" : fact.kind)];

// A glove often taps twice, and the second tap would fall on whichever button has taken the first one's place.
function rest() {
  const disable = (disabled) => {
    resting = disabled;
    for (const one of document.querySelectorAll("button")) one.disabled = disabled;
  };
  disable(true);
  setTimeout(() => disable(false), DOUBLE_TAP_MS);
}

function tap(step, kind, details) {
  const made = outbox.add({ ...step.about, step: step.key, kind, ...details });
  lastTap = kind === "undo" ? null : made.id;
  if (["loaded", "failed", "back"].includes(kind) && !unfolded.delete(step.key)) scrollTo(0, 0);
  rest();
  draw();
}

function withTaps(steps, taps) {
  const undone = taps.map((one) => one.undoes);
  return steps.map((step) => {
    const waiting = taps.filter((one) => one.step === step.key && one.kind !== "undo");
    const facts = [...step.facts, ...waiting.filter((one) => !step.facts.some((fact) => fact.id === one.id))];
    return { ...step, facts: facts.filter((fact) => !undone.includes(fact.id)) };
  });
}

function askProblem(step) {
  const note = element("textarea", { rows: 2, maxLength: start.longestNote });
  const send = (kind, reason) => () => {
    if (kind === "note" && !note.value.trim()) return note.focus();
    dialog.close();
    return tap(step, kind, { reason, note: note.value });
  };
  const reasons = start.reasons.map((reason) => button(words[reason], "failed", send("failed", reason)));
  const heading = element("h3", { id: "trouble", tabIndex: -1, autofocus: true }, step.name);
  const choices = [reasons, button(words.noteOnly, "", send("note")), button(words.cancel, "", () => dialog.close())];
  dialog.replaceChildren(element("form", {}, heading, element("label", {}, words.note, note), ...choices));
  dialog.showModal();
  rest();
}

function factLine(step, fact, name) {
  const said = [name, factName(fact), fact.time ?? words.onPhone, fact.note].filter(Boolean).join(" · ");
  const undo = button(words.undo, "quiet", () => tap(step, "undo", { undoes: fact.id }));
  return [element("span", {}, said), undo];
}

function body(step) {
  const open = !isOver(step);
  const action = (kind) => button(words[kind], kind, () => tap(step, kind));
  const navigate = link(words.navigate, step.navigate);
  const problem = button(words.problem, "failed", () => askProblem(step));
  const actions =
    step.type === "stop"
      ? [row(navigate, link(words.call, step.call)), action("loaded"), row(!has(step, "arrived") && action("arrived"), problem)]
      : row(navigate, action(step.type));
  return [
    step.lines.map((line) => element("p", {}, line)),
    step.notes && element("p", { className: "notes" }, step.notes),
    open && actions,
    step.small && element("p", { className: "small" }, step.small),
    step.facts.map((fact) => element("div", { className: "fact" }, factLine(step, fact))),
  ].flat();
}

function folded(step) {
  if (step.type === "break") return element("p", { className: "card" }, step.title);
  const fact = has(step, "left", "loaded", "failed", "back") ?? has(step, "arrived");
  const said = step.off || (fact && factName(fact));
  const mark = said && element("span", { className: `mark ${step.off ? "failed" : fact.kind}` }, ` ${said}`);
  const ontoggle = (event) => (event.target.open ? unfolded.add(step.key) : unfolded.delete(step.key));
  const parts = [element("summary", {}, step.title, mark), element("div", { className: "body" }, body(step))];
  return element("details", { open: unfolded.has(step.key), ontoggle }, parts);
}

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

function card(step) {
  if (step.type === "break") return folded(step);
  const heading = element(step.type === "stop" ? "h3" : "b", {}, step.title);
  return element("section", { className: `card next-${step.type}` }, heading, body(step));
}

function news(view) {
  if (!view.news.length || outbox.seen() === outbox.day.version) return null;
  const read = button(words.gotIt, "", () => {
    outbox.markSeen();
    rest();
    draw();
  });
  const changes = element("ul", {}, view.news.map((line) => element("li", {}, line)));
  return element("section", { className: "card news", role: "alert" }, element("h2", {}, view.newsTitle), changes, read);
}

function drawHeader(view) {
  const [other, name] = Object.entries(start.languages).find(([code]) => code !== language);
  const change = button(name, "quiet", () => {
    language = other;
    shelf.write("elv-language", language);
    draw();
  });
  change.lang = other;
  const header = document.querySelector("header");
  header.style.setProperty("--truck", outbox.day.colour);
  header.replaceChildren(element("div", {}, element("h1", {}, outbox.day.truck), element("p", {}, view.edition)), change);
  document.documentElement.lang = language;
}

function drawSignal(waiting) {
  const offline = waiting ? words.kept.replace("#", waiting) : words.noSignal;
  const said = outbox.connected ? (waiting ? words.sending : words.upToDate) : offline;
  const textContent = outbox.refused ? `${said} ${words.refused}` : said;
  const signal = document.getElementById("signal");
  signal.className = outbox.connected && !outbox.refused ? "" : "waiting";
  if (signal.textContent !== textContent) signal.textContent = textContent;
}

function draw() {
  const view = outbox.day.views[language];
  const taps = outbox.taps();
  const steps = withTaps(view.steps, taps);
  words = start.words[language];
  drawSignal(taps.length);
  // Drawing the same again would take the button from under a finger.
  const state = JSON.stringify([view, steps, lastTap, outbox.seen() === outbox.day.version]);
  if (state === drawn) return;
  drawn = state;
  drawHeader(view);
  const next = comingUp(steps).map(card);
  const nothing = element("p", { className: "card" }, steps.length ? words.finished : words.noTrips);
  const wholeDay = steps.length ? [element("h2", {}, words.wholeDay), ...steps.map(folded)] : [];
  const first = [news(view), element("h2", { className: "unseen" }, words.next), ...(next.length ? next : [nothing])];
  document.querySelector("main").replaceChildren(...first.filter(Boolean), ...wholeDay);
  const last = steps.flatMap((step) => step.facts.filter((fact) => fact.id === lastTap).map((fact) => factLine(step, fact, step.name)));
  document.getElementById("last").replaceChildren(...last.flat());
}

draw();
