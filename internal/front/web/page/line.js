// One call to the board. line.go describes the frames, and has the same figures.

const OUTPUT_WINDOW = 128 << 10;
const KEYS_WINDOW = 32 << 10;
const MAX_FRAME = 4 << 10;

// A ping also keeps a reverse proxy from closing a quiet line.
const PING_EVERY = 20_000;
const ANSWER_WITHIN = 8_000;

export class Line {
  #socket;
  #events;
  #keys = new Uint8Array();
  #untaken = 0; // keys that the server has yet to read
  #shown = 0; // output that the server has yet to hear of
  #pinger;
  #deadline;
  #ended = false;

  // events has open(), output(bytes, shown), login(message) and end(deliberate).
  constructor(query, events) {
    this.#events = events;
    const socket = (this.#socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/call?${query}`));
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      this.#heard();
      this.#pinger = setInterval(() => this.check(), PING_EVERY);
      events.open();
    };
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.onclose = () => this.#end(false);
    this.#expectAnswer();
  }

  #receive(data) {
    this.#heard();
    if (typeof data !== "string") {
      this.#events.output(new Uint8Array(data), () => this.#acknowledge(data.byteLength));
      return;
    }
    const message = JSON.parse(data);
    if (message.type === "took") {
      this.#untaken -= message.bytes;
      this.#flush();
    } else if (message.type === "login") {
      this.#events.login(message);
    } else if (message.type === "bye") {
      this.#end(true);
    }
  }

  #acknowledge(bytes) {
    this.#shown += bytes;
    if (this.#shown >= OUTPUT_WINDOW / 4) {
      this.#say({ type: "took", bytes: this.#shown });
      this.#shown = 0;
    }
  }

  get #open() {
    return this.#socket.readyState === WebSocket.OPEN;
  }

  #say(message) {
    if (this.#open) this.#socket.send(JSON.stringify(message));
  }

  #flush() {
    while (this.#open && this.#keys.length > 0 && this.#untaken < KEYS_WINDOW) {
      const frame = this.#keys.subarray(0, Math.min(MAX_FRAME, KEYS_WINDOW - this.#untaken));
      this.#socket.send(frame);
      this.#untaken += frame.length;
      this.#keys = this.#keys.subarray(frame.length);
    }
  }

  #expectAnswer() {
    this.#deadline ??= setTimeout(() => this.#end(false), ANSWER_WITHIN);
  }

  #heard() {
    clearTimeout(this.#deadline);
    this.#deadline = undefined;
  }

  #end(deliberate) {
    if (this.#ended) return;
    this.#ended = true;
    this.#heard();
    clearInterval(this.#pinger);
    this.#socket.onopen = this.#socket.onmessage = null;
    this.#socket.close();
    this.#events.end(deliberate);
  }

  type(bytes) {
    if (!this.#open) return;
    const keys = new Uint8Array(this.#keys.length + bytes.length);
    keys.set(this.#keys);
    keys.set(bytes, this.#keys.length);
    this.#keys = keys;
    this.#flush();
  }

  resize({ cols, rows }) {
    this.#say({ type: "resize", cols, rows });
  }

  // check ends the line unless the server answers soon. A browser may never notice that one has died.
  check() {
    if (!this.#open) return;
    this.#say({ type: "ping" });
    this.#expectAnswer();
  }

  hangUp() {
    this.#say({ type: "hangup" });
    this.#end(true);
  }
}
