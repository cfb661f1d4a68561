// What the phone keeps, and its exchange with the office. A tap leaves the phone only once the office has saved it.
const POLL_MS = 8000;
const PATIENCE_MS = 20000;
const TAPS_AT_ONCE = 20;
const KEEP_MS = 7 * 24 * 3600 * 1000;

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

// Kept by truck and day, not by link, so that taps outlive a link that was replaced.
export function openOutbox(served, onChange) {
  const prefix = `elv:${served.key}:`;
  const kept = (name) => shelf.read(prefix + name)?.value;
  const keep = (name, value) => shelf.write(prefix + name, { value, at: Date.now() });
  let sending = false;

  const outbox = {
    connected: true,
    refused: 0,
    day: kept("day")?.madeAt > served.madeAt ? kept("day") : served,
    taps: () =>
      shelf
        .keys(`${prefix}tap:`)
        .flatMap((key) => shelf.read(key)?.value ?? [])
        .sort((one, other) => one.order - other.order),
    add(details) {
      const id = Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, "0"));
      const order = (outbox.taps().pop()?.order ?? 0) + 1;
      const tap = { ...details, id: id.join(""), order, at: Date.now(), heard: kept("heard") };
      keep(`tap:${tap.id}`, tap);
      exchange();
      return tap;
    },
    seen: () => kept("seen"),
    markSeen() {
      keep("seen", outbox.day.version);
      exchange();
    },
  };

  async function post(taps) {
    const giveUp = new AbortController();
    const timer = setTimeout(() => giveUp.abort(), PATIENCE_MS);
    const body = JSON.stringify({ now: Date.now(), taps, have: outbox.day.stamp, seen: outbox.seen() });
    try {
      const headers = { "Content-Type": "application/json" };
      const reply = await fetch(`${location.pathname}/taps`, { method: "POST", headers, body, signal: giveUp.signal });
      return await reply.json();
    } catch {
      return {};
    } finally {
      clearTimeout(timer);
    }
  }

  async function exchange() {
    if (sending) return;
    sending = true;
    const reply = await post(outbox.taps().slice(0, TAPS_AT_ONCE));
    sending = false;
    if (reply.gone) {
      shelf.remove(`${prefix}day`);
      outbox.connected = true;
      location.reload();
      return;
    }
    outbox.connected = Boolean(reply.saved);
    if (reply.saved) {
      keep("heard", { phone: Date.now(), office: reply.now });
      if (reply.day) {
        outbox.day = reply.day;
        keep("day", reply.day);
      }
      // A driver is told what changed until they have read it, however many versions follow.
      if (!outbox.seen()) keep("seen", outbox.day.since);
      for (const id of [...reply.saved, ...reply.refused]) shelf.remove(`${prefix}tap:${id}`);
      outbox.refused += reply.refused.length;
      if (outbox.taps().length) exchange();
    }
    onChange();
  }

  for (const key of shelf.keys("elv:")) {
    if (!key.startsWith(prefix) && Date.now() - shelf.read(key)?.at > KEEP_MS) shelf.remove(key);
  }
  setInterval(() => (!document.hidden || outbox.taps().length) && exchange(), POLL_MS);
  addEventListener("online", exchange);
  document.addEventListener("visibilitychange", exchange);
  // With no worker, a reload with no signal would leave the driver without the page. The taps would still be kept.
  addEventListener("beforeunload", (event) => {
    if (!(outbox.connected && navigator.onLine) && !navigator.serviceWorker?.controller) event.preventDefault();
  });
  navigator.serviceWorker
    ?.register("worker.js")
    .then(() => navigator.serviceWorker.ready)
    .then((worker) => worker.active.postMessage("keep"))
    .catch(() => {});
  exchange();
  return outbox;
}
