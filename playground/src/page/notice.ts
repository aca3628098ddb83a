/** The message below the header. A new one replaces the last. */

import { button, byId, element } from "./dom.ts";

export interface NoticeAction {
  label: string;
  run: () => void;
}

export function clearNotice(): void {
  byId("notice", HTMLElement).replaceChildren();
}

function show(tone: string, text: string, action?: NoticeAction): void {
  const box = element("div", `banner ${tone}`, element("span", "", text));
  if (action) {
    const run = () => {
      clearNotice();
      action.run();
    };
    box.append(button("", run, action.label));
  }
  const close = button("quiet", clearNotice, "✕");
  close.ariaLabel = "Close this message";
  box.append(close);
  byId("notice", HTMLElement).replaceChildren(box);
}

export function notify(text: string, action?: NoticeAction): void {
  show("info", text, action);
}

export function complain(error: unknown): void {
  show("bad", error instanceof Error ? error.message : String(error));
}
