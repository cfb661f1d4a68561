// Lets the page reload with no signal. Browsers run a service worker only over HTTPS.
const CACHE = "elv-truck";
const PATIENCE_MS = 5000;
const KEEP_MS = 14 * 24 * 3600 * 1000;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("message", (event) => event.waitUntil(keep(event.source.url)));
self.addEventListener("fetch", (event) => {
  if (event.request.mode === "navigate") event.respondWith(open(event.request.url));
});

// While the office is away, a tunnel or a café's Wi-Fi answers with a page of its own, and with any status.
const isOurs = (reply) => reply.headers.has("ELV-Planner");
// Mail programs and messengers add queries of their own.
const bare = (url) => url.split(/[?#]/)[0];

async function keep(url) {
  const cache = await caches.open(CACHE);
  for (const request of await cache.keys()) {
    const kept = await cache.match(request);
    const isOld = Date.now() - Date.parse(kept.headers.get("Date")) > KEEP_MS;
    if (isOld && request.url !== bare(url)) await cache.delete(request);
  }
  const fresh = await fetch(bare(url)).catch(() => null);
  if (fresh?.ok && isOurs(fresh)) await cache.put(bare(url), fresh);
}

async function open(url) {
  const cache = await caches.open(CACHE);
  const kept = await cache.match(bare(url), { ignoreVary: true });
  try {
    const fresh = await fetch(url, { cache: "no-cache", signal: kept && AbortSignal.timeout(PATIENCE_MS) });
    if (fresh.status === 404 && isOurs(fresh)) await cache.delete(bare(url), { ignoreVary: true });
    else if (kept && !(fresh.ok && isOurs(fresh))) return kept;
    return fresh;
  } catch {
    return kept ?? Response.error();
  }
}
