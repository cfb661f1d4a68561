/* A double click presses a button once. Its second click would undo twice, or hit whatever took the button's place. */
if (!window.pressesOnce) {
  const PRESSED = ".stButton, .stDownloadButton, .stFormSubmitButton, .board";
  const REPEATED = ".st-key-day_before, .st-key-day_after, input";
  window.pressesOnce = (click) => {
    if (click.detail < 2 || !click.target.closest(PRESSED) || click.target.closest(REPEATED)) return;
    click.preventDefault();
    click.stopPropagation();
  };
  addEventListener("click", window.pressesOnce, true);
}
