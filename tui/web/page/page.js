// The page: getting in, the buttons, and the host's question. All text is set as text.

import { Line } from "./line.js";
import { Screen } from "./screen.js";

const KEYS = {
  enter: "\r", space: " ", escape: "\x1b", tab: "\t", backspace: "\x7f",
  up: "\x1b[A", down: "\x1b[B", right: "\x1b[C", left: "\x1b[D",
  minus: "-", plus: "+", exclamation_mark: "!", left_square_bracket: "[", right_square_bracket: "]",
};
const MOUSE = { down: [0, "M"], drag: [32, "M"], up: [0, "m"], wheelUp: [64, "M"], wheelDown: [65, "M"] };
const SHORT_CHOICE = 14;
const NOTICE_MILLISECONDS = 4000;
const TICKET = `nsga-lab ${location.pathname}`;

const byId = (id) => document.getElementById(id);
// The shared picture's size, or null with an app of one's own.
let shared = null;
let mayFollow = false;
let poll = null;
let spots = [];
let ticket = null;
let sizeTimer = null;
let noticeTimer = null;

const screen = new Screen({
  onKeys: (keys) => !shared && line.type(keys),
  onMouse: (gesture, x, y) => (shared ? tapOnShared(gesture, x, y) : clickInOwn(gesture, x, y)),
  onResize: fit,
});
const line = new Line({
  hello: () => ({ ticket }),
  onMessage: (kind, ...values) => MESSAGES[kind]?.(...values),
  onPicture: (bytes) => screen.write(bytes),
  onLost: () => showDialog("The connection is lost. Trying to come back …"),
});

const MESSAGES = {
  password(isAgain) {
    showDialog(isAgain ? "That was not the password. Try again." : "Type the host's password.", "Join", (password) => {
      showDialog("Joining …");
      line.send("password", password);
    });
    byId("password").hidden = false;
    byId("password").focus();
  },
  welcome(about) {
    ticket = about.ticket;
    withStorage((storage) => storage.setItem(TICKET, ticket));
    mayFollow = about.follows;
    screen.largest = about.largest;
    document.body.classList.toggle("light", about.theme === "light");
    document.body.classList.toggle("alone", !mayFollow);
  },
  shared(size) {
    begin(size);
    showButtons([]);
  },
  own() {
    begin(null);
    showButtons([]);
    if (matchMedia("(pointer: fine)").matches) screen.focus();
  },
  buttons: showButtons,
  poll: showPoll,
  extras: showExtras,
  notice: showNotice,
  end(reason, isFinal) {
    line.close();
    showPoll(null);
    const sentence = `${reason[0].toUpperCase()}${reason.slice(1)}`.replace(/\.?$/, ".");
    showDialog(sentence, isFinal ? "" : "Join again", join);
  },
};

// A private window may have no storage. Then the ticket lasts as long as the page.
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

function join() {
  showDialog("Joining …");
  line.open();
}

function begin(size) {
  shared = size;
  byId("dialog").hidden = true;
  showPoll(null);
  showExtras({});
  document.body.classList.toggle("own", !size);
  screen.start(size);
  screen.clear();
  fit();
}

function fit() {
  if (!screen.isStarted) return;
  screen.show(shared ?? screen.fillingSize);
  clearTimeout(sizeTimer);
  sizeTimer = setTimeout(() => line.send("size", screen.fillingSize), 60);
}

function showExtras(extras) {
  spots = extras.spots ?? [];
  const [heading, words] = extras.caption ?? [];
  byId("caption").hidden = !words;
  byId("heading").textContent = heading;
  byId("words").textContent = words;
}

function showDialog(text, label = "", onConfirm = null) {
  const password = byId("password");
  byId("message").textContent = text;
  Object.assign(password, { hidden: true, value: "" });
  Object.assign(byId("confirm"), { hidden: !label, textContent: label });
  byId("dialog").hidden = false;
  byId("dialog").onsubmit = (event) => {
    event.preventDefault();
    onConfirm?.(password.value);
  };
}

function showNotice(text) {
  Object.assign(byId("notice"), { hidden: false, textContent: text });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").hidden = true), NOTICE_MILLISECONDS);
}

function button(label, onclick, className = "") {
  const made = Object.assign(document.createElement("button"), { textContent: label, onclick, className });
  // The keys stay with the app.
  made.onmousedown = (event) => event.preventDefault();
  return made;
}

function showButtons(keys) {
  const buttons = keys.map(([key, label]) => button(label, () => line.type(KEYS[key] ?? key), "for-touch"));
  if (shared) {
    buttons.push(button("Explore by myself", () => line.send("explore")));
  } else {
    buttons.push(button("type", () => screen.focus(), "for-touch"));
    if (mayFollow) buttons.push(button("Follow the host", () => line.send("follow")));
  }
  byId("buttons").replaceChildren(...buttons);
}

function clickInOwn(gesture, x, y) {
  const [code, ending] = MOUSE[gesture];
  line.type(`\x1b[<${code};${x + 1};${y + 1}${ending}`);
}

function tapOnShared(gesture, x, y) {
  const spot = spots.find(([row, left, width]) => y === row && x >= left && x < left + width);
  if (gesture === "up" && spot) pick(spot[3]);
}

function pick(place) {
  if (!poll || poll.right || place >= poll.choices.length) return;
  let marked = [place];
  if (poll.several) {
    marked = poll.marked.includes(place) ? poll.marked.filter((each) => each !== place) : [...poll.marked, place];
  }
  if (line.send("vote", [poll.number, marked])) showPoll({ ...poll, marked });
}

function receipt({ several, marked, right }) {
  if (!right && marked.length) return "Your answer counts. You can change it until the host shows the right one.";
  if (!right) return several ? "Mark all that are right. Answers are anonymous." : "Choose one. Answers are anonymous.";
  if (!marked.length) return "The question is closed.";
  const isRight = marked.every((each) => right.includes(each)) && (!several || marked.length === right.length);
  return isRight ? "✓ Right." : "× Not quite.";
}

function showPoll(next) {
  poll = next;
  byId("poll").hidden = !poll;
  document.body.classList.toggle("polling", Boolean(poll));
  if (!poll) return;
  const choices = poll.choices.map((text, place) => {
    const isMarked = poll.marked.includes(place);
    const verdict = poll.right?.includes(place) ? "right" : poll.right && isMarked ? "wrong" : "";
    const choice = button(text, () => pick(place), verdict);
    choice.setAttribute("aria-pressed", isMarked);
    choice.disabled = Boolean(poll.right);
    return choice;
  });
  byId("question").textContent = poll.question;
  byId("choices").className = poll.choices.some((text) => text.length > SHORT_CHOICE) ? "long" : "";
  byId("choices").replaceChildren(...choices);
  byId("receipt").textContent = receipt(poll);
}

// Before the emulator, which may have the keys.
addEventListener("keydown", (event) => {
  if (!shared || !byId("dialog").hidden || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "f") line.send("explore");
  else if (/^[1-9]$/.test(event.key)) pick(Number(event.key) - 1);
  else if (/^( |Arrow.*|[a-z])$/.test(event.key) && event.target.tagName !== "BUTTON") {
    showNotice("You are following the host. Press f to explore by yourself.");
  }
}, true);

ticket = withStorage((storage) => storage.getItem(TICKET));
screen.load().then(join, () => showDialog("A part of the page did not arrive.", "Load it again", () => location.reload()));
