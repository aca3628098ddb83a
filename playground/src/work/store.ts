/**
 * Saved work. Each work has a key of its own, so to open one never overwrites another.
 *
 * An example or a link gets its key with the first edit. A tab writes to a key only if that still
 * has the revision which the tab saw last. Otherwise another tab has changed it, and both stay.
 */

import { browserPlace, memoryPlace, type Place } from "./storage.ts";
import { isRecord, toWork, type Work } from "./work.ts";

const PREFIX = "earley-playground/work/";
const TAB = "earley-playground/tab";

export interface SavedWork {
  key: string;
  revision: string;
  /** When its grammar or suite was last edited. */
  time: number;
  work: Work;
}

function randomName(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

function workOrNothing(value: unknown): Work | undefined {
  try {
    return toWork(value);
  } catch {
    return undefined;
  }
}

export class WorkStore {
  private readonly lasting = browserPlace("localStorage");
  private readonly tab = browserPlace("sessionStorage");
  private readonly memory = memoryPlace();
  /** The places for work that the lasting one has refused. They end with the tab. */
  private readonly temporary = [this.tab, this.memory];
  /** What this tab has last read or written; undefined before the first edit. */
  private current: SavedWork | undefined;

  get currentKey(): string | undefined {
    return this.current?.key;
  }

  /** Whether some work would be lost with this tab. */
  get isAtRisk(): boolean {
    return this.temporary.some((place) => keysIn(place).length > 0);
  }

  /** All saved work, the newest first. */
  list(): SavedWork[] {
    const keys = new Set([this.lasting, ...this.temporary].flatMap(keysIn));
    return [...keys].flatMap((key) => this.find(key) ?? []).sort((a, b) => b.time - a.time);
  }

  /** Return what this tab showed before a reload, or else the newest saved work. */
  restore(): Work | undefined {
    const shown = this.tab.read(TAB);
    const unedited = workOrNothing(shown);
    if (unedited) return unedited;
    const saved = (typeof shown === "string" ? this.find(shown) : undefined) ?? this.list()[0];
    return saved && this.resume(saved);
  }

  /** Go on with a saved work. */
  resume(saved: SavedWork): Work {
    this.current = this.find(saved.key) ?? saved;
    this.remember(saved.key);
    return this.current.work;
  }

  /** Begin with an example or a link. Returns whether it will survive a reload. */
  begin(work: Work): boolean {
    this.current = undefined;
    return this.remember(work);
  }

  /** Save an edit. Returns true if it went to a copy, because another tab has changed the work. */
  saveEdit(work: Work): boolean {
    const hasConflict = this.hasConflict();
    const key = this.current && !hasConflict ? this.current.key : PREFIX + randomName();
    this.write({ key, revision: randomName(), time: Date.now(), work });
    return hasConflict;
  }

  /** Save the sentence, the view and the strategy. They are not worth a new key. */
  saveChoices(work: Work): void {
    if (!this.current || this.hasConflict() || !this.find(this.current.key)) this.remember(work);
    else this.write({ ...this.current, work });
  }

  remove(key: string): void {
    for (const place of [this.lasting, ...this.temporary]) place.remove(key);
  }

  private hasConflict(): boolean {
    const stored = this.current && this.find(this.current.key);
    return stored !== undefined && stored.revision !== this.current?.revision;
  }

  private write(saved: SavedWork): void {
    let key = saved.key;
    for (const place of this.temporary) place.remove(key);
    if (!this.lasting.write(key, saved)) {
      // The last version that fitted stays there, and other tabs may change it.
      if (this.lasting.read(key) !== undefined) key = PREFIX + randomName();
      this.temporary.some((place) => place.write(key, saved));
    }
    this.current = { ...saved, key };
    this.remember(key);
  }

  /** Note what this tab shows: the key of a saved work, or a work that has none. */
  private remember(shown: string | Work): boolean {
    this.tab.remove(TAB);
    return this.tab.write(TAB, shown);
  }

  private find(key: string): SavedWork | undefined {
    for (const place of [...this.temporary, this.lasting]) {
      const value = place.read(key);
      if (!isRecord(value)) continue;
      const work = workOrNothing(value.work);
      if (work) return { key, revision: String(value.revision), time: Number(value.time), work };
    }
    return undefined;
  }
}

function keysIn(place: Place): string[] {
  return place.keys().filter((key) => key.startsWith(PREFIX));
}
