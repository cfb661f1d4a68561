// Photos and signatures wait in IndexedDB, and go one by one beside the taps, so that no tap waits for a picture.
const UPLOAD_PATIENCE_MS = 120000;
const JPEG_QUALITY = 0.75;

// Memory stands in where the browser refuses the database.
async function inDatabase(act) {
  const done = (request, event) =>
    new Promise((resolve, reject) => {
      request[event] = () => resolve(request.result);
      request.onerror = request.onabort = reject;
    });
  try {
    const opening = indexedDB.open("elv-photos");
    opening.onupgradeneeded = () => opening.result.createObjectStore("photos", { keyPath: "name" });
    const database = await done(opening, "onsuccess");
    const transaction = database.transaction("photos", "readwrite");
    const request = act(transaction.objectStore("photos"));
    await done(transaction, "oncomplete").finally(() => database.close());
    return request.result;
  } catch {
    return null;
  }
}

// Drawn again on a canvas, it is a tenth of the size, and no longer says where it was taken.
async function shrunk(source, longestSide) {
  const picture = await createImageBitmap(source);
  const scale = Math.min(1, longestSide / Math.max(picture.width, picture.height));
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(1, Math.round(picture.width * scale));
  canvas.height = Math.max(1, Math.round(picture.height * scale));
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(picture, 0, 0, canvas.width, canvas.height);
  picture.close();
  return (await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", JPEG_QUALITY))).arrayBuffer();
}

export function openAlbum(outbox, longestSide, onChange) {
  const photos = new Map();
  const isThisLinks = (photo) => outbox.calendar().days.some((day) => day.key === photo.day);
  let sending = false;

  function forget(photo) {
    photos.delete(photo.name);
    return inDatabase((store) => store.delete(photo.name));
  }

  const album = {
    refused: 0,
    waiting: () => [...photos.values()].filter(isThisLinks),
    async add(day, tap, kind, source) {
      try {
        const photo = { name: newId(), day, tap, kind, at: Date.now(), bytes: await shrunk(source, longestSide) };
        await inDatabase((store) => store.put(photo));
        photos.set(photo.name, photo);
        album.refused = 0;
      } catch {
        album.refused += 1;
      }
      onChange();
    },
    // Each goes once the office has its tap.
    async send() {
      const isReady = (photo) => !outbox.taps(photo.day).some((tap) => tap.id === photo.tap);
      if (sending || !outbox.connected) return;
      sending = true;
      // This reaches those that are added meanwhile too.
      for (const photo of photos.values()) {
        if (!isThisLinks(photo) || !isReady(photo)) continue;
        const { name, day, tap, kind, bytes } = photo;
        const reply = await post(`/photos?${new URLSearchParams({ name, day, tap, kind })}`, bytes, "image/jpeg", UPLOAD_PATIENCE_MS);
        const isRefused = [400, 413].includes(reply.status);
        if (!reply.saved && !isRefused) continue;
        if (isRefused) album.refused += 1;
        await outbox.exchange();
        await forget(photo);
        onChange();
      }
      sending = false;
    },
  };

  inDatabase((store) => store.getAll()).then((kept) => {
    for (const photo of kept ?? []) {
      if (!isThisLinks(photo) && Date.now() - photo.at > KEEP_MS) forget(photo);
      else photos.set(photo.name, photo);
    }
    onChange();
  });
  return album;
}

// A canvas to sign on with a finger.
export function signaturePad(label) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 900, height: 500, role: "img", ariaLabel: label });
  const pen = Object.assign(canvas.getContext("2d"), { lineWidth: 6, lineCap: "round", lineJoin: "round" });
  const pad = { canvas, isBlank: true };
  const point = ({ offsetX, offsetY }) => [(offsetX * canvas.width) / canvas.clientWidth, (offsetY * canvas.height) / canvas.clientHeight];
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pen.beginPath();
    pen.moveTo(...point(event));
  };
  canvas.onpointermove = (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    pen.lineTo(...point(event));
    pen.stroke();
    pad.isBlank = false;
  };
  pad.clear = () => {
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pad.isBlank = true;
  };
  return pad;
}
