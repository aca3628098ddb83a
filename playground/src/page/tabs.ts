/** The tabs above the drawing. The arrow keys move between them. */

import { VIEWS, type View } from "../work/work.ts";
import { byId } from "./dom.ts";

export class Tabs {
  view: View = "trees";

  constructor(onChoice: () => void) {
    VIEWS.forEach((view, at) => {
      const choose = (chosen: View) => {
        this.select(chosen);
        tabOf(chosen).focus();
        onChoice();
      };
      tabOf(view).addEventListener("click", () => choose(view));
      tabOf(view).addEventListener("keydown", (event) => {
        const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
        if (target === undefined || event.altKey) return;
        choose(VIEWS.at(target % VIEWS.length) ?? view);
        event.preventDefault();
      });
    });
  }

  select(chosen: View): void {
    this.view = chosen;
    for (const view of VIEWS) {
      tabOf(view).ariaSelected = String(view === chosen);
      tabOf(view).tabIndex = view === chosen ? 0 : -1;
    }
    byId("result", HTMLElement).setAttribute("aria-labelledby", `tab-${chosen}`);
    byId("strategy", HTMLElement).hidden = chosen !== "trace";
  }
}

function tabOf(view: View): HTMLButtonElement {
  return byId(`tab-${view}`, HTMLButtonElement);
}
