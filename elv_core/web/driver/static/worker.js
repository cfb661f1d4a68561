// Lets the page reload with no signal. Browsers run a service worker only over HTTPS.
const CACHE = "elv-truck";
const PATIENCE_MS = 5000;
const KEEP_MS = 3 * 24 * 3600 * 1000;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("message", (event) => event.waitUntil(keep(event.source.url)));
self.addEventListener("fetch", (event) => {
  if (event.request.mode === "navigate") event.respondWith(open(event.request.url));
});

async function keep(url) {
  const cache = await caches.open(CACHE);
  for (const request of await cache.keys()) {
    const kept = await cache.match(request);
    if (Date.now() - Date.parse(kept.headers.get("Date")) > KEEP_MS) await cache.delete(request);
  }
  await cache.add(url);
}

async function open(url) {
  const cache = await caches.open(CACHE);
  const kept = await cache.match(url, { ignoreVary: true });
  try {
    const fresh = await fetch(url, { cache: "no-cache", signal: kept && AbortSignal.timeout(PATIENCE_MS) });
    if (fresh.status === 404) await cache.delete(url, { ignoreVary: true });
    else if (!fresh.ok && kept) return kept;
    return fresh;
  } catch {
    return kept ?? Response.error();
  }
}
