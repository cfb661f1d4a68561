// Watches a page's socket, to tell when the server has answered what a person did and the page has drawn the answer.
{
  const QUIET_MS = 100;
  const NEXT_RUN_MS = 1000; // for the server to begin a run that waits behind another
  const NO_ANSWER_MS = 5000; // a message about a fragment that has gone gets none
  let asked = 0;
  let isTicking = false;
  let isOwedAnAnswer = false;
  let wasSecondInLine = false;
  let notBefore = 0;
  let stirred = 0;
  let idling = 0;

  // Quiet counts from when the page has nothing left to do, which on a busy machine is long after the message.
  const stir = () => {
    stirred = Number.POSITIVE_INFINITY;
    cancelIdleCallback(idling);
    idling = requestIdleCallback(() => (stirred = performance.now()), { timeout: NEXT_RUN_MS });
  };

  const answered = () => {
    if (wasSecondInLine) notBefore = performance.now() + NEXT_RUN_MS; // this answers the message before
    asked = 0;
    isOwedAnAnswer = wasSecondInLine = false;
    stir();
  };

  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    if (!isTicking) {
      asked = performance.now();
      wasSecondInLine = isOwedAnAnswer || !document.querySelector("[data-test-script-state=notRunning]");
    }
    isOwedAnAnswer = true;
    this.addEventListener("message", answered);
    send.call(this, message);
  };

  const repeat = setInterval;
  const ticking = (work) => () => {
    isTicking = true;
    try {
      work();
    } finally {
      isTicking = false;
    }
  };
  window.setInterval = (work, period) => repeat(ticking(work), period);

  const isQuiet = (now = performance.now()) =>
    (!asked || now - asked > NO_ANSWER_MS) && now > Math.max(notBefore, stirred + QUIET_MS);

  addEventListener("scroll", stir, true);
  window.traffic = { stir, isQuiet };
}
