/** What Python is doing, in the header, with the button that stops it. */

import type { PythonState } from "../python/client.ts";
import type { Kind } from "../python/protocol.ts";
import { byId } from "./dom.ts";

/** Work that ends sooner is not shown, so that the header does not flicker as one types. */
const PATIENCE_MS = 400;

const DOING: Record<Kind, string> = {
  completions: "Reading the grammar",
  highlights: "Reading the grammar",
  open: "Opening files",
  findings: "Checking the grammar",
  drawing: "Parsing the sentence",
  verdicts: "Running the suite",
  repairs: "Searching for repairs",
};

export interface StatusListener {
  onStop: () => void;
  onResume: () => void;
  onRetry: () => void;
}

export class Status {
  private readonly button = byId("stop", HTMLButtonElement);
  private state: PythonState = { name: "downloading", share: 0 };
  private isStopped = false;
  private isSlow = false;
  private hasStarted = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(listener: StatusListener) {
    this.button.addEventListener("click", () => {
      if (this.isStopped) listener.onResume();
      else if (this.state.name === "working") listener.onStop();
    });
    byId("retry", HTMLElement).addEventListener("click", listener.onRetry);
  }

  show(state: PythonState): void {
    if (state.name !== "working") {
      clearTimeout(this.timer);
      this.isSlow = false;
    } else if (this.state.name !== "working") {
      this.timer = setTimeout(() => {
        this.isSlow = true;
        this.draw();
      }, PATIENCE_MS);
    }
    this.state = state;
    this.hasStarted ||= state.name === "idle" || state.name === "working";
    this.draw();
  }

  setStopped(isStopped: boolean): void {
    this.isStopped = isStopped;
    this.draw();
  }

  private draw(): void {
    const { state } = this;
    document.body.dataset.python = state.name;
    document.body.classList.toggle("slow", this.isSlow);
    document.body.classList.toggle("stopped", this.isStopped);
    setText("status", this.words());
    setText("stop", this.isStopped ? "Run again" : "Stop");
    // With `disabled`, the button would lose the focus.
    this.button.ariaDisabled = String(!this.isStopped && !this.isSlow);

    const hasFailed = state.name === "failed";
    byId("loading", HTMLElement).hidden = this.hasStarted && !hasFailed;
    byId("retry", HTMLElement).hidden = !hasFailed;
    setText("loading-title", hasFailed ? "Python could not be loaded" : this.words());
    setText("loading-detail", hasFailed ? state.message : "You can already edit.");
    const bar = byId("progress", HTMLProgressElement);
    bar.hidden = hasFailed;
    if (state.name === "downloading") bar.value = state.share;
    else bar.removeAttribute("value");
  }

  private words(): string {
    const { state } = this;
    if (state.name === "failed") return "Not loaded";
    if (this.isStopped) return "Stopped";
    if (state.name === "downloading") return "Downloading Python…";
    if (state.name === "starting") return "Starting Python…";
    if (state.name === "idle" || !this.isSlow) return "Ready";
    const share = state.share ? ` ${10 * Math.floor(10 * state.share)}%` : "";
    return `${DOING[state.kind]}…${share}`;
  }
}

/** A screen reader speaks at each change, so the same text is not set again. */
function setText(id: string, text: string): void {
  const target = byId(id, HTMLElement);
  if (target.textContent !== text) target.textContent = text;
}
