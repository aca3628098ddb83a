/** Saves the work as it changes, and puts other work in its place without losing any. */

import { byId } from "./page/dom.ts";
import { clearNotice, complain, notify } from "./page/notice.ts";
import { Task } from "./task.ts";
import { HOMEWORK, loadExample, newWork } from "./work/examples.ts";
import { workInLink } from "./work/link.ts";
import { WorkStore, type SavedWork } from "./work/store.ts";
import type { Work } from "./work/work.ts";
import type { Workbench } from "./workbench.ts";

const SAVE_AFTER_MS = 250;
const CONFLICT = "Another tab has changed this work too. Both versions are under “My work”.";

export class Keeper {
  readonly store = new WorkStore();
  private unsaved: "edit" | "choice" | undefined;
  private readonly saving = new Task(() => this.save());

  constructor(private readonly bench: Workbench) {
    const note = (change: "edit" | "choice") => () => {
      if (this.unsaved !== "edit") this.unsaved = change;
      this.saving.schedule(SAVE_AFTER_MS);
    };
    bench.on("grammar", note("edit"));
    bench.on("suite", note("edit"));
    bench.on("choice", note("choice"));
    document.addEventListener("visibilitychange", () => this.save());
    addEventListener("pagehide", () => this.save());
    addEventListener("beforeunload", (event) => {
      this.save();
      if (this.store.isAtRisk) event.preventDefault();
    });
    addEventListener("hashchange", () => void this.openLink());
  }

  /** Show the link in the address, or else the earlier work, or else the homework. */
  async start(): Promise<void> {
    if (await this.openLink()) return;
    const instead = (error: unknown) => {
      complain(error);
      return newWork();
    };
    this.bench.load(this.store.restore() ?? (await loadExample(HOMEWORK).catch(instead)));
    this.showRisk();
  }

  /** Show an example or a new grammar. It joins the saved work with its first edit. */
  begin(work: Work): void {
    this.replaceBy(() => {
      this.store.begin(work);
      return work;
    });
  }

  /** Show work from the user's files. It is saved at once. */
  import(work: Work): void {
    this.begin(work);
    this.unsaved = "edit";
    this.save();
  }

  resume(saved: SavedWork): void {
    this.replaceBy(() => this.store.resume(saved));
  }

  remove(saved: SavedWork): void {
    const isShown = saved.key === this.store.currentKey;
    this.store.remove(saved.key);
    if (isShown) this.store.begin(this.bench.work);
    this.showRisk();
  }

  save(): void {
    const change = this.unsaved;
    this.unsaved = undefined;
    if (change === "choice") this.store.saveChoices(this.bench.work);
    if (change === "edit") {
      if (this.store.saveEdit(this.bench.work)) notify(CONFLICT);
      forgetLink();
    }
    this.showRisk();
  }

  private async openLink(): Promise<boolean> {
    let work;
    try {
      work = await workInLink(location.hash);
    } catch (error) {
      complain(error);
      forgetLink();
    }
    if (!work) return false;
    this.save();
    // Where no storage works, the link stays in the address, so that a reload opens it again.
    if (this.store.begin(work)) forgetLink();
    this.bench.load(work);
    if (this.store.list().length === 0) clearNotice();
    else notify("This comes from a link. Your earlier work is under “My work”.");
    return true;
  }

  private replaceBy(next: () => Work): void {
    clearNotice();
    this.save();
    forgetLink();
    this.bench.load(next());
  }

  private showRisk(): void {
    byId("storage-warning", HTMLElement).hidden = !this.store.isAtRisk;
  }
}

/** Take the link out of the address. Otherwise a reload would open it again, and not the edits. */
function forgetLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}
