"use strict";

const all = (root, selector) => [...root.querySelectorAll(selector)];
const numbers = (text) => (text ? text.split(" ").map(Number) : []);

// Wide pictures shrink to fit the window, as long as they can still be read.
const SMALLEST = 0.55;
function fit() {
  for (const pictures of all(document, ".pictures")) {
    pictures.style.zoom = 1;
    if (!pictures.scrollWidth) continue;
    const stage = pictures.closest(".stage");
    const across = pictures.parentElement.clientWidth / pictures.scrollWidth;
    const down = stage ? stage.clientHeight / pictures.scrollHeight : 1;
    const zoom = Math.min(across, down);
    pictures.style.zoom = zoom < 1 ? Math.max(SMALLEST, 0.98 * zoom) : 1;
  }
}
addEventListener("resize", fit);
addEventListener("load", fit);

// Pages and steps. The keys go to the one that was clicked last, or else to the first.
const movers = new Map();
for (const group of all(document, ".pager, .stepper")) {
  const steps = all(group, ".step").filter((step) => step.closest(".pager, .stepper") === group);
  let current = 0;
  const show = (index) => {
    current = Math.max(0, Math.min(steps.length - 1, index));
    steps.forEach((step, at) => step.classList.toggle("current", at === current));
    group.querySelector("output").textContent = `${current + 1} of ${steps.length}`;
    if (group.matches(".stepper")) showStep(group, steps, current);
    fit();
  };
  movers.set(group, (by) => show(current + by));
  for (const button of all(group, ":scope > nav button")) {
    button.addEventListener("click", () => show(current + Number(button.dataset.move)));
  }
  if (group.matches(".stepper")) {
    steps.forEach((step, at) => step.addEventListener("click", () => show(at)));
  }
  show(0);
}

function showStep(group, steps, current) {
  const sources = numbers(steps[current].dataset.sources);
  steps.forEach((step, at) => {
    step.classList.toggle("later", at > current);
    step.classList.toggle("source", sources.includes(at));
  });
  for (const part of all(group, "[data-from]")) {
    const rows = numbers(part.dataset.rows);
    part.classList.toggle("later", Number(part.dataset.from) > current);
    part.classList.toggle("current", rows.includes(current));
    part.classList.toggle("source", sources.some((row) => rows.includes(row)));
  }
  const trees = all(group, "template")[current];
  if (trees) group.querySelector(".stage .pictures").replaceChildren(trees.content.cloneNode(true));
  const rows = group.querySelector(".rows");
  rows.scrollTop = steps[current].offsetTop - rows.clientHeight / 2;
}

const MOVES = { ArrowRight: 1, ArrowLeft: -1, End: Infinity, Home: -Infinity };
document.addEventListener("keydown", (event) => {
  const group = document.activeElement.closest(".pager, .stepper") ?? [...movers.keys()][0];
  if (group && event.key in MOVES && !(event.altKey || event.ctrlKey || event.metaKey)) {
    movers.get(group)(MOVES[event.key]);
    event.preventDefault();
  }
});

// A click folds a node.
document.addEventListener("click", (event) => {
  const label = event.target.closest(".foldable");
  if (label) {
    label.dataset.words = all(label.parentElement, ".word").map((word) => word.textContent).join(" ");
    label.parentElement.classList.toggle("folded");
    fit();
  }
});

// Pointing at a value lights up each place in its tree that shares it.
document.addEventListener("mouseover", (event) => {
  all(document, ".lit").forEach((place) => place.classList.remove("lit"));
  const value = event.target.closest("[data-value]");
  if (value) {
    const places = all(value.closest(".tree"), `[data-value="${value.dataset.value}"]`);
    places.forEach((place) => place.classList.add("lit"));
  }
});

// A bar at the bottom says at once which rule built a node, or where a value comes from.
const about = document.body.appendChild(Object.assign(document.createElement("div"), { id: "about" }));
document.addEventListener("mouseover", (event) => {
  about.textContent = event.target.closest(".tree [title]")?.title ?? "";
});
