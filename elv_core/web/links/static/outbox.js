// What the phone keeps, and its exchange with the office. A tap leaves the phone only once the office has saved it.
const BUSY_POLL_MS = 10000;
const IDLE_POLL_MS = 60000;
const PATIENCE_MS = 20000;
const TAPS_AT_ONCE = 20;
const KEEP_MS = 14 * 24 * 3600 * 1000;

// Each tap has a key of its own, so two tabs cannot overwrite each other's. Memory stands in if storage is refused.
export const shelf = {
  memory: new Map(),
  read(key) {
    try {
      return this.memory.get(key) ?? JSON.parse(localStorage.getItem(key));
    } catch {
      return null;
    }
  },
  write(key, value) {
    try {
      localStorage.setItem(key, JSON.stringify(value));
      this.memory.delete(key);
    } catch {
      this.memory.set(key, value);
    }
  },
  keys(prefix) {
    let saved;
    try {
      saved = Object.keys(localStorage);
    } catch {
      saved = [];
    }
    return [...new Set([...saved, ...this.memory.keys()])].filter((key) => key.startsWith(prefix));
  },
  remove(key) {
    if (!this.memory.delete(key) && this.read(key)) localStorage.removeItem(key);
  },
};

export const newId = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, "0")).join("");

// Gives the office's own reply, or nothing: what a tunnel answers in its place means only that it is away.
export async function post(path, body, type, patience = PATIENCE_MS) {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), patience);
  try {
    const headers = { "Content-Type": type };
    const reply = await fetch(location.pathname + path, { method: "POST", headers, body, signal: giveUp.signal });
    return reply.headers.has("ELV-Planner") ? { ...(await reply.json()), status: reply.status } : {};
  } catch {
    return {};
  } finally {
    clearTimeout(timer);
  }
}

// Taps are kept by day, not by link. So they go to the day that they were made on, even from a link that came later.
export function openOutbox(start, { onChange, isBusy }) {
  const kept = (key, name) => shelf.read(`elv:${key}:${name}`)?.value;
  const keep = (key, name, value) => shelf.write(`elv:${key}:${name}`, { value, at: Date.now() });
  const keepNewer = (key, name, served) => kept(key, name)?.madeAt >= served.madeAt || keep(key, name, served);
  const toAsk = new Set();
  let sending, timer, chosen;

  const outbox = {
    connected: true,
    refused: 0,
    calendar: () => kept(start.link, "calendar") ?? start.calendar,
    day: (key) => kept(key, "day"),
    // On the office's clock.
    now() {
      const heard = kept(start.link, "heard");
      return heard ? Math.max(heard.office, Date.now() + heard.office - heard.phone) : outbox.calendar().madeAt;
    },
    coming: () => outbox.calendar().days.filter((day) => day.over > outbox.now()),
    // The one chosen, or else the first that is not over.
    shown() {
      const { days } = outbox.calendar();
      return days.find((day) => day.key === chosen) ?? (start.isLasting ? outbox.coming() : days)[0];
    },
    choose(key) {
      chosen = key;
      exchange();
    },
    taps: (key) =>
      shelf
        .keys(`elv:${key}:tap:`)
        .flatMap((name) => shelf.read(name)?.value ?? [])
        .sort((one, other) => one.order - other.order),
    waiting: () => outbox.calendar().days.flatMap((day) => outbox.taps(day.key)),
    add(key, several) {
      const last = outbox.taps(key).pop()?.order ?? 0;
      const made = { at: Date.now(), heard: kept(start.link, "heard") };
      const taps = several.map((details, place) => ({ ...details, ...made, id: newId(), order: last + place + 1 }));
      for (const tap of taps) keep(key, `tap:${tap.id}`, tap);
      exchange();
      return taps;
    },
    seen: (key) => kept(key, "seen"),
    markSeen(key) {
      keep(key, "seen", outbox.day(key).version);
      exchange();
    },
    isUnread: (day) => kept(day.key, "opened") !== day.version,
    markOpened: (day) => keep(day.key, "opened", outbox.day(day.key)?.version),
    exchange,
  };

  async function ask(key) {
    const taps = outbox.taps(key).slice(0, TAPS_AT_ONCE);
    const call = { now: Date.now(), day: key, taps, have: outbox.day(key)?.stamp, seen: outbox.seen(key) };
    const reply = await post("/taps", JSON.stringify(call), "application/json");
    if (reply.gone) return leave();
    outbox.connected = Boolean(reply.saved);
    if (!reply.saved) return toAsk.clear();
    keep(start.link, "heard", { phone: Date.now(), office: reply.now });
    keep(start.link, "calendar", reply.calendar);
    if (reply.day) keep(reply.day.key, "day", reply.day);
    // He is told what changed until he has read it, however many versions follow.
    if (outbox.day(key) && !outbox.seen(key)) keep(key, "seen", outbox.day(key).since);
    for (const id of [...reply.saved, ...reply.refused]) shelf.remove(`elv:${key}:tap:${id}`);
    outbox.refused += reply.refused.length;
    // Tomorrow is fetched as soon as it is sent, for a morning with no signal.
    const behind = outbox.coming().filter((day) => day.key !== key && outbox.day(day.key)?.version !== day.version);
    const withTaps = reply.calendar.days.filter((day) => outbox.taps(day.key).length);
    for (const day of [...withTaps, ...behind]) toAsk.add(day.key);
  }

  // The link was replaced. The taps stay for the next one.
  function leave() {
    for (const day of outbox.calendar().days) shelf.remove(`elv:${day.key}:day`);
    outbox.connected = true;
    location.reload();
    return new Promise(() => {});
  }

  function exchange() {
    toAsk.add(outbox.shown()?.key);
    sending ??= (async () => {
      clearTimeout(timer);
      for (const key of toAsk) {
        toAsk.delete(key);
        // A fault in drawing must not stop the taps from going.
        await ask(key).then(onChange).catch(console.error);
      }
      sending = null;
      // Out of sight, it calls only while it has something to send.
      const isWaiting = outbox.waiting().length > 0;
      const pause = !document.hidden && (isWaiting || isBusy()) ? BUSY_POLL_MS : IDLE_POLL_MS;
      timer = setTimeout(() => (!document.hidden || outbox.waiting().length) && exchange(), pause);
    })();
    return sending;
  }

  keepNewer(start.link, "calendar", start.calendar);
  if (start.day) keepNewer(start.day.key, "day", start.day);
  const inUse = [start.link, ...outbox.calendar().days.map((day) => day.key)];
  for (const name of shelf.keys("elv:")) {
    if (!inUse.includes(name.split(":")[1]) && Date.now() - shelf.read(name)?.at > KEEP_MS) shelf.remove(name);
  }
  addEventListener("online", exchange);
  document.addEventListener("visibilitychange", () => (!document.hidden || outbox.waiting().length) && exchange());
  // With no worker, a reload with no signal would leave him without the page. The taps would still be kept.
  addEventListener("beforeunload", (event) => {
    if (!(outbox.connected && navigator.onLine) && !navigator.serviceWorker?.controller) event.preventDefault();
  });
  navigator.serviceWorker
    ?.register("worker.js")
    .then(() => navigator.serviceWorker.ready)
    .then((worker) => worker.active.postMessage("keep"))
    .catch(() => {});
  return outbox;
}
