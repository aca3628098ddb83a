/** The buttons of the header, with their dialogs. */

import type { Keeper } from "./keeper.ts";
import type { ExampleEntry } from "./manifest.ts";
import { button, byId, element, onClick } from "./page/dom.ts";
import { complain, notify } from "./page/notice.ts";
import type { Python } from "./python/client.ts";
import { HOMEWORK, loadExample, newWork } from "./work/examples.ts";
import { saveGrammar, saveSuite, toUpload } from "./work/files.ts";
import { linkTo } from "./work/link.ts";
import type { SavedWork } from "./work/store.ts";
import { toWork } from "./work/work.ts";
import type { Workbench } from "./workbench.ts";

const LONG_LINK = 8000;
const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

/** An item in the list of a dialog, which closes when the item is chosen. */
function choice(dialog: HTMLDialogElement, name: string, about: string, open: () => void) {
  const choose = () => {
    dialog.close();
    open();
  };
  return button("choice", choose, element("strong", "", name), " ", element("span", "", about));
}

export function setUpExamples(keeper: Keeper): void {
  const dialog = byId("examples-dialog", HTMLDialogElement);
  const rank = ({ name }: ExampleEntry) => Number(name !== HOMEWORK);
  const examples = MANIFEST.examples.toSorted((a, b) => rank(a) - rank(b));
  const items = examples.map(({ name, summary }) => {
    const open = () => void loadExample(name).then((work) => keeper.begin(work), complain);
    return element("li", "", choice(dialog, name, summary, open));
  });
  byId("examples", HTMLElement).append(...items);
  onClick("show-examples", () => dialog.showModal());
}

export function setUpSavedWork(keeper: Keeper): void {
  const dialog = byId("saved-dialog", HTMLDialogElement);
  const newButton = byId("new", HTMLButtonElement);

  function item(saved: SavedWork): HTMLElement {
    const { name } = saved.work.files[0];
    const time = TIME.format(saved.time || 0);
    const about = `edited ${time}${saved.key === keeper.store.currentKey ? " · open now" : ""}`;
    const remove = () => {
      if (!confirm(`Delete ${name} (edited ${time}) from this browser?`)) return;
      keeper.remove(saved);
      row.remove();
      newButton.focus();
    };
    const open = choice(dialog, name, about, () => keeper.resume(saved));
    const row = element("li", "", open, button("quiet", remove, "Delete"));
    return row;
  }

  onClick("show-saved", () => {
    keeper.save();
    byId("saved", HTMLElement).replaceChildren(...keeper.store.list().map(item));
    dialog.showModal();
  });
  newButton.addEventListener("click", () => {
    dialog.close();
    keeper.begin(newWork());
  });
}

export function setUpFiles(bench: Workbench, keeper: Keeper, python: Python): void {
  async function open(chosen: File[]): Promise<void> {
    if (chosen.length === 0) return;
    const uploads = await Promise.all(chosen.map(toUpload));
    const { files, suite } = bench.work;
    const answer = await python.ask("open", files, { uploads, suite });
    if (!answer) throw new Error("Python was stopped, so the files were not opened.");
    if ("error" in answer) throw new Error(answer.error);
    keeper.import(toWork(answer));
    if (answer.note) notify(answer.note);
  }

  const picker = byId("picker", HTMLInputElement);
  onClick("open", () => picker.click());
  picker.addEventListener("change", () => {
    open([...(picker.files ?? [])]).catch(complain);
    picker.value = ""; // or the same file could not be chosen again
  });
  const takeDrops = (target: Document) => {
    target.addEventListener("dragover", (event) => {
      if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
    });
    target.addEventListener("drop", (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      open([...event.dataTransfer.files]).catch(complain);
    });
  };
  takeDrops(document);
  const inDrawing = ({ target }: Event) => {
    const drawing = target instanceof HTMLIFrameElement && target.contentDocument;
    if (drawing) takeDrops(drawing);
  };
  document.addEventListener("load", inDrawing, { capture: true });

  onClick("save-grammar", () => saveGrammar(bench.work));
  onClick("save-suite", () => saveSuite(bench.work));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    (bench.suite.view.hasFocus ? saveSuite : saveGrammar)(bench.work);
  });
}

export function setUpSharing(bench: Workbench): void {
  const field = byId("link", HTMLInputElement);
  const remark = byId("link-remark", HTMLElement);

  async function share(): Promise<void> {
    field.value = await linkTo(bench.work);
    const { length } = field.value;
    remark.textContent =
      length > LONG_LINK ? `It has ${length} characters. Some programs cut so long a link.` : "";
    byId("link-dialog", HTMLDialogElement).showModal();
    field.select();
  }

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(field.value);
      remark.textContent = "Copied.";
    } catch {
      field.select();
      remark.textContent = "The browser does not allow that here. Press Ctrl+C to copy the link.";
    }
  }

  onClick("share", () => void share().catch(complain));
  onClick("copy", () => void copy());
}
