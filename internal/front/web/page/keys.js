// The row of keys that a phone's keyboard lacks.

const PLAIN = { Escape: "\x1b", Tab: "\t", Enter: "\r" };
const ARROWS = { Up: "A", Down: "B", Right: "C", Left: "D" };
const REPEAT_AFTER = 400;
const REPEAT_EVERY = 80;

// keyRow makes the row work, and gives the function that applies its Ctrl to what is typed next.
export function keyRow(row, terminal) {
  const ctrl = row.querySelector("#ctrl");
  const held = () => ctrl.getAttribute("aria-pressed") === "true";
  let repeat;

  function press(name, again) {
    const arrow = ARROWS[name];
    terminal.input(arrow ? (terminal.modes.applicationCursorKeysMode ? "\x1bO" : "\x1b[") + arrow : PLAIN[name]);
    if (arrow) repeat = setTimeout(() => press(name, REPEAT_EVERY), again);
  }

  // Cancelling these leaves the focus, and so the phone's keyboard, where it is.
  row.addEventListener("mousedown", (event) => event.preventDefault());
  row.addEventListener("contextmenu", (event) => event.preventDefault());
  row.addEventListener("pointerdown", ({ target }) => {
    clearTimeout(repeat);
    if (target.dataset.key) press(target.dataset.key, REPEAT_AFTER);
  });
  for (const type of ["pointerup", "pointercancel", "pointerleave"]) {
    row.addEventListener(type, () => clearTimeout(repeat));
  }
  ctrl.onclick = () => {
    ctrl.setAttribute("aria-pressed", !held());
    terminal.focus();
  };
  row.querySelector("#keyboard").onclick = () => (document.activeElement === terminal.textarea ? terminal.blur() : terminal.focus());

  return (text) => {
    if (!held() || text.length !== 1) return text;
    ctrl.setAttribute("aria-pressed", false);
    return /[ @-~]/.test(text) ? String.fromCharCode(text.charCodeAt(0) & 0x1f) : text;
  };
}
