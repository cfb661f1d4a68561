// Draws a day, with the taps that are still on the phone laid over it. All words come from the server.
// The page holds outbox.js, photos.js, this file and then driver.js or broker.js as one script.
const DOUBLE_TAP_MS = 700;
const ILLUSTRATED = ["loaded", "failed", "note"];

const start = JSON.parse(document.getElementById("start").textContent);
const outbox = openOutbox(start, { onChange: refresh, isBusy: () => isBusy || album.waiting().length > 0 });
const album = openAlbum(outbox, start.photos.side, refresh);
const dialog = document.querySelector("dialog");
const unfolded = new Set();
// It outlives each drawing, as the camera may be open across several.
const camera = element("input", { type: "file", accept: "image/*", hidden: true });
let language = shelf.read("elv-language") ?? start.language;
let role, words, drawn, shown, isBusy;
let lastTaps = [];
let resting = false;

// `own` gives a step's buttons with `actions(step)`, and the day's parts with `parts(steps, view)`.
export function begin(own) {
  role = own;
  document.body.append(camera);
  camera.setAttribute("capture", "environment");
  draw();
  outbox.exchange();
}

// Strings become text nodes, never markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat(2).filter(Boolean));
  return made;
}

const button = (label, className, onclick) =>
  element("button", { type: "button", className, onclick, disabled: resting }, label);
const link = (label, href) => href && element("a", { href, rel: "noreferrer", target: href.startsWith("tel:") ? "" : "_blank" }, label);
const row = (...children) => children.some(Boolean) && element("div", { className: "row" }, children);
const counted = (sentence, number) => sentence.replace("#", number);
const has = (step, ...kinds) => step.facts.find((fact) => kinds.includes(fact.kind));
const endingOf = (step) => has(step, "left", "loaded", "failed", "refused", "back");
const isOver = (step) => step.off || endingOf(step);
const factName = (fact) => words[fact.reason ?? (fact.kind === "left" ? "hasLeft" : fact.kind)];
export const tapButton = (step, kind, label = words[kind]) => button(label, kind, () => tap([step], kind));
export const contact = (step) => row(link(words.navigate, step.navigate), link(words.call, step.call));
export const problemButton = (step) => button(words.problem, "failed", () => askProblem(step));
export const card = (step) =>
  element("section", { className: `card next-${step.type}` }, element(step.type === "stop" ? "h3" : "b", {}, step.title), body(step));

// A glove often taps twice, and the second tap would fall on whichever button has taken the first one's place.
function rest() {
  const disable = (disabled) => {
    resting = disabled;
    for (const one of document.querySelectorAll("button")) one.disabled = disabled;
  };
  disable(true);
  setTimeout(() => disable(false), DOUBLE_TAP_MS);
}

function queue(taps, key = shown.key) {
  const made = outbox.add(key, taps);
  lastTaps = made.filter((one) => one.kind !== "undo").map((one) => one.id);
  rest();
  draw();
}

const about = (step) => ({ ...step.about, step: step.key });
const undo = (pairs) => queue(pairs.map(([step, fact]) => ({ ...about(step), kind: "undo", undoes: fact.id })));

function tap(steps, kind, details, key) {
  role.onTap?.(steps[0], kind);
  queue(steps.map((step) => ({ ...about(step), kind, ...details })), key);
}

function withTaps(steps, taps) {
  const undone = taps.map((one) => one.undoes);
  const withPhotos = (fact) => {
    const waiting = album.waiting().filter((photo) => photo.tap === fact.id);
    return { ...fact, photos: [...new Map([...(fact.photos ?? []), ...waiting.map((photo) => [photo.name, photo.kind])]).values()] };
  };
  return steps.map((step) => {
    const waiting = taps.filter((one) => one.step === step.key && one.kind !== "undo");
    const all = [...step.facts, ...waiting.filter((one) => !step.facts.some((fact) => fact.id === one.id))];
    const facts = all.filter((fact) => !undone.includes(fact.id)).map(withPhotos);
    return { ...step, facts, off: has({ facts }, "loaded") ? "" : step.off };
  });
}

function ask(title, ...parts) {
  const heading = element("h3", { id: "trouble", tabIndex: -1, autofocus: true }, title);
  dialog.replaceChildren(element("form", {}, heading, ...parts, button(words.cancel, "", () => dialog.close())));
  dialog.showModal();
  rest();
}

function askProblem(step) {
  const { key } = shown;
  const note = element("textarea", { rows: 2, maxLength: start.longestNote });
  const send = (kind, reason) => () => {
    if (kind === "note" && !note.value.trim()) return note.focus();
    dialog.close();
    return tap([step], kind, { reason, note: note.value }, key);
  };
  const reasons = start.reasons.map((reason) => button(words[reason], "failed", send("failed", reason)));
  ask(step.name, element("label", {}, words.note, note), reasons, button(words.noteOnly, "", send("note")));
}

function askSignature(step, fact) {
  const { key } = shown;
  const pad = signaturePad(words.signHere);
  const save = button(words.keepSignature, "left", () => {
    if (pad.isBlank) return;
    dialog.close();
    album.add(key, fact.id, "signature", pad.canvas);
  });
  ask(step.name, element("p", {}, step.lines[0]), element("b", {}, words.signHere), pad.canvas, row(button(words.clear, "", pad.clear), save));
}

function takePhoto(fact) {
  const { key } = shown;
  camera.onchange = () => camera.files[0] && album.add(key, fact.id, "photo", camera.files[0]);
  camera.value = "";
  camera.click();
}

function factLine(step, fact, name) {
  const count = (kind) => fact.photos.filter((own) => own === kind).length;
  const photos = [count("photo") && counted(words.photoCount, count("photo")), count("signature") && words.signed];
  const said = [name, factName(fact), fact.time ?? words.onPhone, fact.note, ...photos].filter(Boolean).join(" · ");
  const offer = (kind, act) =>
    ILLUSTRATED.includes(fact.kind) && count(kind) < start.photos.most[kind] && button(words[kind], "quiet", act);
  const buttons = [offer("photo", () => takePhoto(fact)), offer("signature", () => askSignature(step, fact))];
  const back = button(words.undo, "quiet", () => undo([[step, fact]]));
  return element("div", { className: "fact" }, element("span", {}, said), row(...buttons, back));
}

function body(step) {
  const claim = button(words.claim, "", () => tap([step], "loaded", { afterwards: true }));
  return [
    step.lines.map((line) => element("p", {}, line)),
    step.notes && element("p", { className: "notes" }, step.notes),
    !isOver(step) && role.actions(step),
    step.off && step.claimable && claim,
    step.small && element("p", { className: "small" }, step.small),
    step.facts.map((fact) => factLine(step, fact)),
  ].flat();
}

function fold(key, summary, inside) {
  const ontoggle = (event) => (event.target.open ? unfolded.add(key) : unfolded.delete(key));
  const parts = [element("summary", {}, summary), element("div", { className: "body" }, inside)];
  return element("details", { open: unfolded.has(key), ontoggle }, parts);
}

function folded(step) {
  if (step.type === "break") return element("p", { className: "card" }, step.title);
  const fact = endingOf(step) ?? has(step, "arrived");
  const said = step.off || (fact && factName(fact));
  const mark = said && element("span", { className: `mark ${step.off ? "failed" : fact.kind}` }, ` ${said}`);
  return fold(step.key, [step.title, mark], body(step));
}

function news(day, view) {
  if (!view.news.length || outbox.seen(day.key) === day.version) return null;
  const read = button(words.gotIt, "", () => {
    outbox.markSeen(day.key);
    rest();
    draw();
  });
  const changes = element("ul", {}, view.news.map((line) => element("li", {}, line)));
  return element("section", { className: "card news", role: "alert" }, element("h2", {}, view.newsTitle), changes, read);
}

const isToday = (day) => day.starts <= outbox.now() && outbox.now() < day.over;

function dayButton(day) {
  const isOn = (moment) => day.starts <= moment && moment < day.ends;
  const name = isOn(outbox.now()) ? words.today : isOn(outbox.now() + 24 * 3600 * 1000) ? words.tomorrow : day.dates[language];
  const isUnread = day.over > outbox.now() && outbox.isUnread(day);
  const choose = button([name, day.yard, isUnread && words.unread].filter(Boolean).join(" · "), isUnread ? "quiet unread" : "quiet", () => {
    outbox.choose(day.key === outbox.coming()[0]?.key ? undefined : day.key);
    unfolded.clear();
    scrollTo(0, 0);
    draw();
  });
  return Object.assign(choose, { ariaCurrent: String(day.key === shown?.key) });
}

function drawHeader(day, view) {
  const [other, name] = Object.entries(start.languages).find(([code]) => code !== language);
  const change = button(name, "quiet", () => {
    language = other;
    shelf.write("elv-language", language);
    draw();
  });
  change.lang = other;
  const header = document.querySelector("header");
  header.style.setProperty("--truck", day?.colour ?? "#0b5c98");
  const title = element("h1", {}, outbox.calendar().name);
  header.replaceChildren(element("div", {}, title, element("p", {}, view?.edition ?? shown?.dates[language])), change);
  document.documentElement.lang = language;
  const tabs = outbox.calendar().days.filter((own) => own.over > outbox.now() || own.key === shown?.key);
  document.querySelector("nav").replaceChildren(...(tabs.length > 1 ? tabs.map(dayButton) : []));
}

function drawSignal() {
  const [taps, photos] = [outbox.waiting().length, album.waiting().length];
  const offline = taps ? counted(words.kept, taps) : words.noSignal;
  const faults = [outbox.refused && words.tapRefused, album.refused && words.photoRefused].filter(Boolean);
  const said = [outbox.connected ? (taps ? words.sending : words.upToDate) : offline, photos && counted(words.photosKept, photos)];
  const textContent = [...said, ...faults].filter(Boolean).join(" · ");
  const signal = document.getElementById("signal");
  signal.className = outbox.connected && !faults.length ? "" : "waiting";
  if (signal.textContent !== textContent) signal.textContent = textContent;
}

function drawLast(steps) {
  const pairs = steps.flatMap((step) => step.facts.filter((fact) => lastTaps.includes(fact.id)).map((fact) => [step, fact]));
  const all = () => {
    const said = element("span", {}, `${counted(words.carCount, pairs.length)} · ${factName(pairs[0][1])}`);
    return element("div", { className: "fact" }, said, row(button(words.undo, "quiet", () => undo(pairs))));
  };
  const lines = pairs.length > 1 ? [all()] : pairs.map(([step, fact]) => factLine(step, fact, step.name));
  document.getElementById("last").replaceChildren(...lines);
}

function draw() {
  shown = outbox.shown();
  words = start.words[language];
  const day = shown && outbox.day(shown.key);
  const view = day?.views[language];
  const [steps, others] = [view?.steps, view?.others].map((own) => withTaps(own ?? [], outbox.taps(shown?.key)));
  const earlier = outbox.calendar().days.filter((own) => own.over <= outbox.now() && own.key !== shown?.key);
  isBusy = Boolean(shown) && (!day || (isToday(shown) && steps.some((step) => step.type === "stop" && !isOver(step))));
  if (day && outbox.isUnread(shown)) outbox.markOpened(shown);
  drawSignal();
  // Drawing the same again would take the button from under a finger.
  const tabs = outbox.calendar().days.map((own) => dayButton(own).outerHTML.replace(' disabled=""', ""));
  const state = JSON.stringify([view, steps, others, tabs, earlier, lastTaps, language, day && outbox.seen(day.key) === day.version]);
  if (state === drawn) return;
  drawn = state;
  drawHeader(day, view);
  const parts = [
    shown && !isToday(shown) && element("p", { className: "notes" }, words.notToday),
    view ? [news(day, view), role.parts(steps, view)] : element("p", { className: "card" }, shown ? words.notHere : words.nothingSent),
    others.length && [element("h2", {}, words.others), others.map(folded)],
    earlier.length && fold("earlier", words.earlier, earlier.reverse().map(dayButton)),
    start.isLasting && element("p", { className: "small" }, words.homeScreen),
  ];
  document.querySelector("main").replaceChildren(...parts.flat(3).filter(Boolean));
  drawLast([...steps, ...others]);
}

function refresh() {
  draw();
  album.send();
}
