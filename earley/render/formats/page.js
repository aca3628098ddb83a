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
  const unfolder = group.querySelector(".unfolder input");
  const isShown = (step) => unfolder?.checked || !step.classList.contains("useless");
  let shown = steps.filter(isShown);
  let current = 0; // an index into `shown`
  const show = (index) => {
    current = Math.max(0, Math.min(shown.length - 1, index));
    for (const step of steps) step.classList.toggle("current", step === shown[current]);
    group.querySelector("output").textContent = `${current + 1} of ${shown.length}`;
    if (group.matches(".stepper")) {
      group.classList.toggle("unfinished", current < shown.length - 1);
      showStep(group, steps, steps.indexOf(shown[current]), isShown);
    }
    fit();
  };
  movers.set(group, (by) => show(current + by));
  for (const button of all(group, ":scope > nav button")) {
    button.addEventListener("click", () => show(current + Number(button.dataset.move)));
  }
  if (group.matches(".stepper")) {
    for (const step of steps) step.addEventListener("click", () => show(shown.indexOf(step)));
  }
  // Folding and unfolding keep the place: the current step, or the last one before it, or the end.
  unfolder?.addEventListener("change", () => {
    const reached = current < shown.length - 1 ? steps.indexOf(shown[current]) + 1 : steps.length;
    shown = steps.filter(isShown);
    show(steps.slice(0, reached).filter(isShown).length - 1);
  });
  show(0);
}

// Shows the rows up to `current`, and only what they have found: arcs, cells or trees.
function showStep(group, steps, current, isShown) {
  const sources = numbers(steps[current].dataset.sources);
  steps.forEach((step, at) => {
    step.classList.toggle("later", at > current);
    step.classList.toggle("source", sources.includes(at));
    const above = step.previousElementSibling;
    if (above?.matches(".group")) above.classList.toggle("later", at > current);
  });
  for (const part of all(group, "[data-rows]")) {
    const rows = numbers(part.dataset.rows);
    part.classList.toggle("later", !rows.some((row) => row <= current && isShown(steps[row])));
    part.classList.toggle("current", rows.includes(current));
    part.classList.toggle("source", sources.some((row) => rows.includes(row)));
  }
  const trees = all(group, "template")[current];
  if (trees) group.querySelector(".stage .pictures").replaceChildren(trees.content.cloneNode(true));
  const rows = group.querySelector(".rows");
  const top = steps[current].offsetTop;
  const bottom = top + steps[current].offsetHeight;
  rows.scrollTop = Math.min(top, bottom - rows.clientHeight + 16);
}

const MOVES = { ArrowRight: 1, ArrowLeft: -1, End: Infinity, Home: -Infinity };
document.addEventListener("keydown", (event) => {
  const group = document.activeElement.closest(".pager, .stepper") ?? [...movers.keys()][0];
  if (group && event.key in MOVES && !(event.altKey || event.ctrlKey || event.metaKey)) {
    movers.get(group)(MOVES[event.key]);
    event.preventDefault();
  }
});

// A click folds a node. The matrix of a typed sign folds by itself.
document.addEventListener("toggle", fit, true);
document.addEventListener("click", (event) => {
  const label = event.target.closest(".foldable");
  if (label && !event.target.closest("details.typed")) {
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
