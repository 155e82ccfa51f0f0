// Shows one slide at a time, in the largest type that fits. The address keeps the slide's number.
const SMALLEST_TYPE = 0.7; // rem
const TYPE_STEP = 0.05; // rem
const CLICKER = { PageDown: 1, PageUp: -1 };
const KEYS = { ArrowRight: 1, ArrowDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1 };
const TAKES_KEYS = "input:not([type=checkbox]), select, textarea, [role=slider], .dea-grip";
const TAKES_SPACE = "input, select, textarea, button, [contenteditable=true]";

const deck = document.getElementById("deck");
const slides = [...deck.querySelectorAll(".slide")];
let current = 0;

function overflows(element) {
  const isTooTall = element.scrollHeight > element.clientHeight + 1;
  return isTooTall || element.scrollWidth > element.clientWidth + 1;
}

function isOverfull(slide) {
  return [...slide.querySelectorAll(".fits, .notes")].some(overflows);
}

// Fonts differ from one computer to the next, so only the browser can know what fits.
function fit(slide) {
  for (const area of slide.querySelectorAll(".fits")) {
    const boxes = [area, ...area.querySelectorAll(".notes")];
    let type = Number(getComputedStyle(area).getPropertyValue("--largest"));
    area.style.setProperty("--type", type);
    while (boxes.some(overflows) && type > SMALLEST_TYPE) {
      type -= TYPE_STEP;
      area.style.setProperty("--type", type);
    }
  }
}

// Type that grew and shrank with each caption would make the controls jump under the pointer.
function fitIfOverfull() {
  if (isOverfull(slides[current])) fit(slides[current]);
}

function show(index) {
  slides[current].classList.remove("current");
  current = Math.min(Math.max(index, 0), slides.length - 1);
  slides[current].classList.add("current");
  fit(slides[current]);
  history.replaceState(null, "", `#${current + 1}`);
}

function showAddressed() {
  show((parseInt(location.hash.slice(1)) || 1) - 1);
}

function turn(by) {
  document.activeElement.blur(); // or a slider that is out of sight would keep the arrow keys
  show(current + by);
}

function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen();
}

// Returns what a key does to the deck, or nothing if the key is meant for a control.
function actionOf({ key, target }) {
  if (key in CLICKER) return () => turn(CLICKER[key]);
  if (key === "Escape") return () => target.blur();
  if (target.closest(key === " " ? TAKES_SPACE : TAKES_KEYS)) return null;
  if (key in KEYS) return () => turn(KEYS[key]);
  if (key === "Home") return () => turn(-slides.length);
  if (key === "End") return () => turn(slides.length);
  if (key === "f") return toggleFullScreen;
  const links = [...slides[current].querySelectorAll("nav a")];
  const link = links.find((candidate) => candidate.dataset.key === key);
  return link && (() => link.click());
}

function onKey(event) {
  const action = !(event.ctrlKey || event.metaKey || event.altKey) && actionOf(event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}

// On the way down to the target, since a slider would take PageDown for itself.
addEventListener("keydown", onKey, { capture: true });
addEventListener("hashchange", showAddressed);
addEventListener("resize", () => fit(slides[current]));
addEventListener("afterprint", () => fit(slides[current]));
deck.addEventListener("load", fitIfOverfull, { capture: true }); // of any picture
addEventListener("beforeprint", () => {
  deck.classList.add("measuring");
  slides.forEach(fit);
  deck.classList.remove("measuring");
});
for (const button of deck.querySelectorAll("[data-turn]")) {
  button.onclick = () => turn(Number(button.dataset.turn));
}
showAddressed();
