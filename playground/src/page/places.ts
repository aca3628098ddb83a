/** Turns the places in a drawing, such as "grammar.fcfg:12", into links to their lines. */

export type GoTo = (file: string, line: number) => void;

export function linkPlaces(drawing: Document, files: string[], goTo: GoTo): void {
  const names = files.map((name) => name.replace(/[^\p{L}\p{N}]/gu, escaped)).join("|");
  const pattern = new RegExp(`(?<![^\\s(])(${names}):(\\d+)`, "u");
  /** The name of the main file would only take room. */
  const short = ([place, file, line]: RegExpExecArray) =>
    file === files[0] ? `line ${line ?? ""}` : place;
  for (const prose of drawing.querySelectorAll("p:not(.title, .words), td")) {
    // A cell that has more than a place is a line of the grammar.
    const isSource =
      prose.matches("td") && pattern.exec(prose.textContent)?.[0] !== prose.textContent;
    if (prose.childElementCount === 0 && !isSource) linkInText(prose, pattern, short);
  }
  for (const label of drawing.querySelectorAll<HTMLElement>(".label[data-place]")) {
    const found = pattern.exec(label.dataset.place ?? "");
    if (!found) continue;
    makeLink(label);
    if (found[1] === files[0]) label.querySelector(".place")?.replaceChildren(short(found));
  }

  const follow = (event: MouseEvent | KeyboardEvent) => {
    const [, file, line] = pattern.exec(placeOf(event.target as Element)) ?? [];
    if (!file || event.shiftKey) return; // with Shift, the drawing folds the node
    event.stopPropagation();
    event.preventDefault();
    goTo(file, Number(line));
  };
  drawing.addEventListener("click", follow, { capture: true });
  drawing.addEventListener("keydown", (event) => {
    if (event.key === "Enter") follow(event);
  });
}

function escaped(character: string): string {
  return `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;
}

function makeLink(target: HTMLElement): void {
  target.role = "link";
  target.tabIndex = 0;
}

function linkInText(
  parent: Element,
  pattern: RegExp,
  words: (place: RegExpExecArray) => string,
): void {
  const parts: (Node | string)[] = [];
  let rest = parent.textContent;
  for (let found = pattern.exec(rest); found; found = pattern.exec(rest)) {
    const link = parent.ownerDocument.createElement("a");
    link.textContent = words(found);
    link.dataset.place = found[0];
    makeLink(link);
    parts.push(rest.slice(0, found.index), link);
    rest = rest.slice(found.index + found[0].length);
  }
  if (parts.length > 0) parent.replaceChildren(...parts, rest);
}

/** Return the place that a click on `target` leads to. */
function placeOf(target: Element): string {
  if (target.closest("summary")) return ""; // it unfolds a typed value
  // The mark of a clash is on a daughter, and leads to the rule that has this daughter.
  const isClash = target.matches(".on-path > .label > .bad");
  const mother = isClash ? target.closest(".daughters")?.previousElementSibling : undefined;
  return (mother ?? target).closest("[data-place]")?.getAttribute("data-place") ?? "";
}
