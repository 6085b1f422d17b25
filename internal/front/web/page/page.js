// The page: it calls the board, calls again when the line drops, and works the buttons.

import { keyRow } from "./keys.js";
import { Line } from "./line.js";
import { Screen } from "./screen.js";

const REDIAL_AFTER = [0, 1, 2, 3, 5, 8, 10]; // seconds; the last goes on
const MOST_REDIALS = 60;
const STEADY_AFTER = 10_000; // a call that lasts this long starts the count again

const $ = (id) => document.getElementById(id);

// remembered reads or writes what outlasts a reload, in a browser that allows that.
function remembered(store, key, value) {
  try {
    if (value !== undefined) window[store].setItem(key, value ? "yes" : "");
    return Boolean(window[store].getItem(key));
  } catch {
    return Boolean(value);
  }
}

await document.fonts.load("16px VGA").catch(() => {});
const screen = new Screen($("stage"), $("screen"));
const terminal = screen.terminal;
const name = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");

let door = decodeURIComponent(location.pathname.match(/^\/play\/(.+)/)?.[1] ?? "");
let line;
let redials = 0;
let redial;
let loggingIn = Promise.resolve();

function notice(title, text, button) {
  $("notice-title").textContent = title;
  $("notice-text").textContent = text;
  $("call").hidden = !button;
  $("call").textContent = button;
  if (button) $("call").focus();
}

function setOnline(online) {
  document.body.classList.toggle("online", online);
  $("cd").classList.toggle("lit", online);
  $("hang-up").disabled = !online;
}

const flickers = new Map();
function flicker(lamp) {
  $(lamp).classList.add("lit");
  clearTimeout(flickers.get(lamp));
  flickers.set(lamp, setTimeout(() => $(lamp).classList.remove("lit"), 90));
}

async function dial(returning) {
  clearTimeout(redial);
  redial = undefined;
  $("call").hidden = true;
  await loggingIn;
  const query = new URLSearchParams({ cols: terminal.cols, rows: terminal.rows, page: name });
  if (door) query.set("door", door);
  if (returning) query.set("returning", "");
  let opened;
  line = new Line(query, {
    open() {
      opened = Date.now();
      screen.clear();
      setOnline(true);
      $("log-out").hidden = true;
      remembered("sessionStorage", "online", true);
      if (query.get("cols") != terminal.cols || query.get("rows") != terminal.rows) line.resize(terminal);
      terminal.focus();
    },
    output(bytes, shown) {
      flicker("rd");
      screen.write(bytes, shown);
    },
    login({ handle, ticket }) {
      door = ""; // it has been opened, and a later call goes back to where the caller was
      $("log-out").hidden = false;
      $("log-out").title = `Log ${handle} out of this browser`;
      if (ticket) loggingIn = fetch("/login", { method: "POST", body: ticket }).catch(() => {});
    },
    end(deliberate) {
      line = undefined;
      setOnline(false);
      if (Date.now() - opened > STEADY_AFTER) redials = 0;
      if (deliberate) ended();
      else dropped();
    },
  });
}

function ended() {
  remembered("sessionStorage", "online", false);
  notice("NO CARRIER", "The call has ended.", "Call again");
  // The board's last words say why, if it was the one that hung up. They are drawn by the time of this callback.
  terminal.write("", () => {
    const rows = Array.from({ length: terminal.rows }, (_, y) => terminal.buffer.active.getLine(y).translateToString(true));
    const words = rows.filter((row) => row && row !== "NO CARRIER");
    if (!line && words.length > 0 && words.length <= 3) {
      $("notice-text").textContent = words.join(" ");
      screen.clear();
    }
  });
}

function dropped() {
  if (redials >= MOST_REDIALS) {
    notice("NO ANSWER", "The board cannot be reached.", "Call again");
    return;
  }
  const wait = REDIAL_AFTER[Math.min(redials++, REDIAL_AFTER.length - 1)];
  notice("REDIALING", "The line dropped. Most games wait a few minutes for you.", wait > 1 ? "Call now" : "");
  redial = setTimeout(() => dial(true), (wait + Math.random() / 2) * 1000);
}

// wake is for when the network or the page may just have come back.
function wake() {
  if (line) line.check();
  else if (redial) dial(true);
}

function send(bytes) {
  flicker("sd");
  line?.type(bytes);
}

function setWide(wide) {
  screen.wide = wide;
  $("wide").setAttribute("aria-pressed", wide);
  screen.fit();
}

const withCtrl = keyRow($("keys"), terminal);
terminal.onData((text) => send(new TextEncoder().encode(withCtrl(text))));
terminal.onBinary((text) => send(Uint8Array.from(text, (c) => c.charCodeAt(0))));
terminal.onResize((size) => line?.resize(size));

$("stage").onclick = () => line && !terminal.hasSelection() && terminal.focus();
$("call").onclick = () => {
  const returning = redials > 0;
  redials = 0;
  dial(returning);
};
$("hang-up").onclick = () => line?.hangUp();
$("log-out").onclick = async () => {
  clearTimeout(redial);
  redial = undefined;
  line?.hangUp();
  screen.clear();
  await loggingIn;
  const done = (await fetch("/logout", { method: "POST" }).catch(() => {}))?.ok;
  $("log-out").hidden = done;
  notice("NO CARRIER", done ? "You are logged out." : "The board cannot be reached, so you are still logged in.", "Call again");
};
$("wide").onclick = () => {
  setWide(remembered("localStorage", "wide", !screen.wide));
  terminal.focus();
};
$("full").hidden = !document.fullscreenEnabled;
$("full").onclick = async () => {
  await (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
  navigator.keyboard?.lock(["Escape"]).catch(() => {}); // games need it; holding it down still leaves
  terminal.focus();
};
$("exposed").hidden = isSecureContext;

addEventListener("online", wake);
document.addEventListener("visibilitychange", () => document.hidden || wake());
// Safari lays its keyboard over the page, and shrinks only the visual viewport.
visualViewport.addEventListener("resize", () => {
  if (visualViewport.scale === 1) document.body.style.height = `${visualViewport.height}px`;
});

setOnline(false);
setWide(remembered("localStorage", "wide"));
dial(remembered("sessionStorage", "online"));
