// The terminal, and its size in the window.

const VGA = {
  black: "#000000", red: "#aa0000", green: "#00aa00", yellow: "#aa5500",
  blue: "#0000aa", magenta: "#aa00aa", cyan: "#00aaaa", white: "#aaaaaa",
  brightBlack: "#555555", brightRed: "#ff5555", brightGreen: "#55ff55", brightYellow: "#ffff55",
  brightBlue: "#5555ff", brightMagenta: "#ff55ff", brightCyan: "#55ffff", brightWhite: "#ffffff",
  background: "#000000", foreground: "#aaaaaa", cursor: "#aaaaaa", selectionBackground: "#5555ff88",
};
const CELL = { width: 8, height: 16 };
const CLASSIC = { cols: 80, rows: 25 };
const WIDE = { cols: 132, rows: 30 };
const MOST_ROWS = 50;

// The font has no rounded or heavy boxes.
const BOXES = { "╭": "┌", "╮": "┐", "╰": "└", "╯": "┘", "━": "─", "┃": "│", "┏": "┌", "┓": "┐", "┗": "└", "┛": "┘" };
const ODD_BOX = new RegExp(`[${Object.keys(BOXES).join("")}]`, "g");

export class Screen {
  wide = false;
  #decoder = new TextDecoder();

  // xterm.js measures its font once, so that must have been loaded.
  constructor(stage, element) {
    this.stage = stage;
    this.element = element;
    this.terminal = new Terminal({
      fontFamily: "VGA, monospace", fontSize: CELL.height, fontWeightBold: "normal", theme: VGA,
      cursorStyle: "underline", cursorInactiveStyle: "underline", cursorBlink: true, scrollback: 0,
      linkHandler: { activate() {} }, // a door's link could lead anywhere
    });
    this.terminal.open(element);
    this.fit();
    new ResizeObserver(() => this.fit()).observe(stage);
  }

  write(bytes, shown) {
    this.terminal.write(this.#decoder.decode(bytes, { stream: true }).replace(ODD_BOX, (box) => BOXES[box]), shown);
  }

  clear() {
    this.#decoder = new TextDecoder();
    this.terminal.write("\x18\x1bc");
  }

  // fit gives each dot of the font a whole number of the display's pixels, unless that would waste much of the window.
  fit() {
    const density = devicePixelRatio;
    const margin = this.stage.clientWidth > 720 && this.stage.clientHeight > 440 ? 24 : 0;
    const width = (this.stage.clientWidth - margin) * density;
    const height = (this.stage.clientHeight - margin) * density;
    const least = this.wide ? WIDE : CLASSIC;
    const most = Math.min(width / (least.cols * CELL.width), height / (least.rows * CELL.height));
    if (!(most > 0)) return;
    const dot = Math.floor(most) >= 0.8 * most ? Math.floor(most) : most;
    const cols = this.wide ? Math.max(least.cols, Math.floor(width / (dot * CELL.width))) : least.cols;
    const rows = Math.min(MOST_ROWS, Math.max(least.rows, Math.floor(height / (dot * CELL.height))));
    const drawn = Math.ceil(dot / density);
    this.terminal.options.fontSize = drawn * CELL.height;
    this.terminal.resize(cols, rows);

    const offset = (room, used) => Math.round((room * density - used * dot) / 2) / density;
    const x = offset(this.stage.clientWidth, cols * CELL.width);
    const y = offset(this.stage.clientHeight, rows * CELL.height);
    this.element.style.transform = `translate(${x}px, ${y}px) scale(${dot / density / drawn})`;
  }
}
