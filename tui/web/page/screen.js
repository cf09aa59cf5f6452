// The terminal emulator, scaled to the room that there is.
//
// It comes with textual-serve, whose script keeps it to itself: it fits the emulator to an element,
// and joins it to a WebSocket. So we size that element, and give it a socket of our own making.
// That is no documented interface. The version is bound, and tests in a browser guard it.

const SMALLEST = [80, 24];
// A phone that is upright would get more rows than the app has use for.
const MOST_ROWS_WHEN_SCALED = 36;
const USUAL_FONT_PIXELS = 15;
const MIN_FONT_PIXELS = 8;
// A cell's width and height, for a font of one pixel.
const CELL = [0.6, 1.32];
// The emulator leaves room for a scroll bar.
const SCROLL_BAR_PIXELS = 40;

const stage = document.getElementById("stage");
const picture = document.getElementById("picture");
const element = document.getElementById("emulator");
const glass = document.getElementById("glass");

function loadScript(source) {
  return new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src: source, onload, onerror }));
  });
}

// On plain HTTP there is no clipboard, and the emulator would stop at the first copy.
function standInForClipboard() {
  const writeText = async (text) => {
    const focused = document.activeElement;
    const field = document.body.appendChild(Object.assign(document.createElement("textarea"), { value: text }));
    field.select();
    document.execCommand("copy");
    field.remove();
    focused.focus();
  };
  if (!navigator.clipboard) Object.defineProperty(navigator, "clipboard", { value: { writeText } });
}

// It is chosen once, so it must also do when a phone is turned.
function fontThatFits([columns, rows]) {
  const within = (width, height) => Math.min(width / columns / CELL[0], height / rows / CELL[1]);
  return Math.floor(Math.max(within(innerWidth, innerHeight), within(innerHeight, innerWidth)));
}

export class Screen {
  // It is told of keys, of the mouse in cells from 0, and of a new size of the window.
  constructor({ onKeys, onMouse, onResize }) {
    this.onKeys = onKeys;
    this.onMouse = onMouse;
    this.onResize = onResize;
    this.size = SMALLEST;
    this.largest = SMALLEST;
    this.emulated = SMALLEST;
    this.isStarted = false;
  }

  async load() {
    standInForClipboard();
    // Where a browser only imitates a phone, this is wrong, and the picture far too large.
    delete ResizeObserverEntry.prototype.devicePixelContentBoxSize;
    await Promise.all([loadScript("emulator.js"), document.fonts.load("15px 'Roboto Mono'").catch(() => {})]);
    // We start it ourselves, once we know how large its letters should be.
    this.startEmulator = window.onload;
    window.onload = null;
  }

  // `size` is that of a picture that will be scaled to the window, if there is one.
  start(size) {
    if (this.isStarted) return;
    this.isStarted = true;
    const pixels = size ? fontThatFits(size) : Math.min(fontThatFits(SMALLEST), USUAL_FONT_PIXELS);
    element.dataset.fontSize = Math.max(pixels, MIN_FONT_PIXELS);
    element.dataset.sessionWebsocketUrl = "ours";
    Object.assign(element.style, { width: "400px", height: "300px" });

    const screen = this;
    const RealWebSocket = window.WebSocket;
    window.WebSocket = class extends EventTarget {
      constructor() {
        super();
        screen.socket = this;
      }
      send(text) {
        const [kind, value] = JSON.parse(text);
        if (kind === "stdin") screen.onKeys(value);
        if (kind === "resize") screen.emulated = [value.width, value.height];
      }
    };
    this.startEmulator();
    window.WebSocket = RealWebSocket;
    this.socket.dispatchEvent(new Event("open"));
    this.refit = window.onresize;
    window.onresize = null;
    this.listenToMouse();
    new ResizeObserver(() => this.onResize()).observe(stage);
  }

  write(bytes) {
    this.socket.dispatchEvent(new MessageEvent("message", { data: bytes }));
  }

  // Forget all modes, hide the cursor, and do not wrap.
  clear() {
    this.write(new TextEncoder().encode("\x1bc\x1b[?25l\x1b[?7l"));
  }

  get cell() {
    const drawn = element.querySelector(".xterm-screen").style;
    return [parseFloat(drawn.width) / this.emulated[0], parseFloat(drawn.height) / this.emulated[1]];
  }

  // The size that fills the window, for an app of one's own.
  get fillingSize() {
    const [width, height] = this.cell;
    const columns = Math.floor(stage.clientWidth / width);
    const scale = Math.min(columns / SMALLEST[0], 1);
    let rows = Math.floor(stage.clientHeight / height / scale);
    if (scale < 1) rows = Math.min(rows, MOST_ROWS_WHEN_SCALED);
    const shrunk = Math.min(rows / SMALLEST[1], 1);
    const size = [Math.floor(columns / shrunk), rows];
    return size.map((cells, axis) => Math.min(Math.max(cells, SMALLEST[axis]), this.largest[axis]));
  }

  show(size) {
    this.size = size;
    const [columns, rows] = size;
    const [cellWidth, cellHeight] = this.cell;
    // The emulator may be larger than the picture, which cuts the rest off.
    element.style.width = `${(columns + 1) * cellWidth + SCROLL_BAR_PIXELS}px`;
    element.style.height = `${(rows + 0.5) * cellHeight}px`;
    this.refit();

    const width = columns * this.cell[0];
    const height = rows * this.cell[1];
    const scale = Math.min(stage.clientWidth / width, stage.clientHeight / height);
    const left = `${Math.floor((stage.clientWidth - scale * width) / 2)}px`;
    // On an upright phone it stays at the top, whatever comes and goes below it.
    const top = innerHeight > innerWidth ? "0" : `${Math.floor((stage.clientHeight - scale * height) / 2)}px`;
    Object.assign(picture.style, { left, top, width: `${width}px`, height: `${height}px`, transform: `scale(${scale})` });
    Object.assign(glass.style, { left, top, width: `${scale * width}px`, height: `${scale * height}px` });
  }

  // On a phone, this opens its keyboard.
  focus() {
    element.querySelector("textarea").focus({ preventScroll: true });
  }

  listenToMouse() {
    let latest = "";
    const tell = (gesture, event) => {
      const box = glass.getBoundingClientRect();
      const shares = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
      const [x, y] = shares.map((share, axis) => Math.min(Math.max(Math.floor(share * this.size[axis]), 0), this.size[axis] - 1));
      if (gesture !== "drag" || latest !== `${x},${y}`) this.onMouse(gesture, x, y);
      latest = `${x},${y}`;
    };
    glass.addEventListener("mousedown", (event) => event.preventDefault());
    glass.addEventListener("pointerdown", (event) => {
      if (event.pointerType === "mouse") this.focus();
      glass.setPointerCapture(event.pointerId);
      tell("down", event);
    });
    glass.addEventListener("pointermove", (event) => event.buttons && tell("drag", event));
    glass.addEventListener("pointerup", (event) => tell("up", event));
    let turnedAt = 0;
    glass.addEventListener("wheel", (event) => {
      // A touchpad sends a hundred a second.
      if (event.ctrlKey || event.timeStamp < turnedAt + 50) return;
      turnedAt = event.timeStamp;
      tell(event.deltaY < 0 ? "wheelUp" : "wheelDown", event);
    }, { passive: true });
  }
}
