// The connection to the server. After a loss it comes back by itself.

// The server sends something every five seconds.
const SILENCE_MILLISECONDS = 12000;
const RETRY_MILLISECONDS = 1500;
const SEEN_EVERY = 4;
// Keys that come together are sent together, to stay within the cap on messages.
const GATHERING_MILLISECONDS = 25;
const MAX_KEYS = 1000;
const KINDS = { 48: "own", 49: "shared", 50: "packed" };

async function unpacked(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

export class Line {
  // `hello` gives the first message. `onLost` is called while we try to come back.
  constructor({ hello, onMessage, onPicture, onLost }) {
    Object.assign(this, { hello, onMessage, onPicture, onLost });
    this.socket = null;
    this.isWanted = false;
    this.keys = null;
    const check = () => {
      const isSilent = Date.now() > this.heardAt + SILENCE_MILLISECONDS;
      if (this.socket && isSilent && !document.hidden) this.lose();
    };
    setInterval(check, 1000);
    document.addEventListener("visibilitychange", check);
  }

  open() {
    this.close();
    this.isWanted = true;
    const address = new URL("socket", location.href);
    address.protocol = location.protocol === "https:" ? "wss:" : "ws:";
    const socket = (this.socket = new WebSocket(address));
    this.heardAt = Date.now();
    socket.binaryType = "arraybuffer";
    socket.onopen = () => this.send("hello", { ...this.hello(), unpacks: "DecompressionStream" in window });
    // Unpacking takes a while, and nothing may overtake it.
    let inTurn = Promise.resolve();
    const whenItsTurn = (work) => {
      inTurn = inTurn.then(() => socket === this.socket && work()).catch((error) => {
        console.error(error);
        if (socket === this.socket) this.lose();
      });
    };
    socket.onmessage = ({ data }) => {
      this.heardAt = Date.now();
      whenItsTurn(() => this.take(data));
    };
    socket.onclose = () => whenItsTurn(() => this.lose());
  }

  async take(data) {
    if (typeof data === "string") {
      const [kind, ...values] = JSON.parse(data);
      if (kind === "shared") this.seen = 0;
      this.onMessage(kind, ...values);
      return;
    }
    const kind = KINDS[new Uint8Array(data, 0, 1)[0]];
    const bytes = new Uint8Array(data.slice(1));
    this.onPicture(kind === "packed" ? await unpacked(bytes) : bytes);
    if (kind !== "own" && ++this.seen % SEEN_EVERY === 0) {
      const { seen, socket } = this;
      // A page that nobody looks at is not drawn, and so gets no more pictures until it is.
      requestAnimationFrame(() => socket === this.socket && this.send("seen", seen));
    }
  }

  close() {
    this.isWanted = false;
    clearTimeout(this.retry);
    this.socket?.close();
    this.socket = null;
  }

  lose() {
    if (!this.isWanted) return;
    this.close();
    this.onLost();
    // A whole hall must not come back in the same instant.
    this.retry = setTimeout(() => this.open(), RETRY_MILLISECONDS * (0.5 + Math.random()));
  }

  // It returns whether there was a connection.
  send(kind, value = null) {
    const isOpen = this.socket?.readyState === WebSocket.OPEN;
    if (isOpen) this.socket.send(JSON.stringify([kind, value]));
    return isOpen;
  }

  type(keys) {
    if (this.keys !== null) {
      this.keys += keys;
      return;
    }
    this.send("keys", keys.slice(0, MAX_KEYS));
    this.keys = "";
    setTimeout(() => {
      const gathered = this.keys;
      this.keys = null;
      if (gathered) this.type(gathered);
    }, GATHERING_MILLISECONDS);
  }
}
