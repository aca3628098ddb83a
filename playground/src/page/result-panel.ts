/**
 * Shows a document in our HTML format, or a message in its place.
 *
 * Python escapes all text in a document, and the page's security policy lets no script run in it
 * but the format's own.
 */

import style from "../styles/drawing.css?inline";
import { saveFile } from "../work/files.ts";
import { button, byId, element } from "./dom.ts";

/** To lay out more characters than this would stall the editors. */
const LARGEST = 1_500_000;
const TOO_LARGE = "This drawing is too large to show here. Save it, and open it in its own tab.";

export interface Drawing {
  html: string;
  /** A drawing that replaces one with the same subject keeps its page and its scroll position. */
  subject: string;
  /** Adds links or buttons, before the drawing is shown. */
  prepare: (drawing: Document) => void;
}

export class ResultPanel {
  private readonly panel = byId("result", HTMLElement);
  private readonly message = byId("result-message", HTMLElement);
  private readonly saver = byId("save-drawing", HTMLButtonElement);
  private shown: { drawing: Drawing; frame: HTMLIFrameElement } | undefined;
  /** A frame that is still loading, out of sight. So the panel never flashes empty. */
  private coming: HTMLIFrameElement | undefined;

  constructor() {
    this.saver.addEventListener("click", () => save(this.shown?.drawing.html ?? ""));
  }

  get isWaiting(): boolean {
    return this.panel.ariaBusy === "true";
  }

  /** Say that what is shown is about to be replaced. */
  expectChange(): void {
    this.panel.ariaBusy = "true";
  }

  show(drawing: Drawing): void {
    if (drawing.html.length > LARGEST) {
      this.say(
        TOO_LARGE,
        button("", () => save(drawing.html), "Save the drawing"),
      );
      return;
    }
    this.coming?.remove();
    const frame = (this.coming = element("iframe", "coming"));
    frame.title = "Drawing";
    frame.srcdoc = drawing.html;
    frame.addEventListener("load", () => this.reveal(drawing, frame), { once: true });
    this.panel.append(frame);
  }

  /** Show a message, and no drawing. */
  say(text: string, ...buttons: HTMLElement[]): void {
    this.shown?.frame.remove();
    this.shown = undefined;
    this.settle(element("p", "", text), ...buttons);
  }

  /** Show a message above the last drawing, if that has the same `subject`. The drawing fades. */
  interrupt(text: string, subject: string, ...buttons: HTMLElement[]): void {
    if (this.shown?.drawing.subject !== subject) {
      this.say(text, ...buttons);
      return;
    }
    this.shown.frame.classList.add("outdated");
    this.settle(element("p", "", text), ...buttons);
  }

  private reveal(drawing: Drawing, frame: HTMLIFrameElement): void {
    const content = frame.contentDocument;
    if (!content) return;
    content.head.append(element("style", "", style));
    content.documentElement.style.fontSize = getComputedStyle(this.panel).fontSize;
    drawing.prepare(content);
    frame.contentWindow?.dispatchEvent(new Event("resize")); // fits the trees to the new style
    const old = this.shown?.frame.contentDocument;
    if (old && this.shown?.drawing.subject === drawing.subject) keepPosition(old, content);
    this.shown?.frame.remove();
    frame.className = "";
    this.shown = { drawing, frame };
    this.coming = undefined;
    this.settle();
  }

  private settle(...message: HTMLElement[]): void {
    this.coming?.remove();
    this.coming = undefined;
    this.message.replaceChildren(...message);
    this.saver.disabled = !this.shown;
    this.panel.ariaBusy = "false";
  }
}

function save(html: string): void {
  saveFile("drawing.html", html);
}

function keepPosition(old: Document, next: Document): void {
  const pages = [...old.querySelectorAll(".pager > .step")];
  const forward = next.querySelector<HTMLElement>('.pager > nav [data-move="1"]');
  for (let turns = pages.findIndex((page) => page.matches(".current")); turns > 0; turns--) {
    forward?.click();
  }
  next.documentElement.scrollTo(old.documentElement.scrollLeft, old.documentElement.scrollTop);
}
