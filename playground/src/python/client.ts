/** The page's end of the worker: a queue of requests, and a way to stop. */

import type { GrammarFile } from "../work/work.ts";
import { downloadRuntime, type Runtime } from "./download.ts";
import type { Answer, Fields, Kind } from "./protocol.ts";
import type { WorkerMessage } from "./worker.ts";

/** What a user waits for most comes first. */
const URGENCY: Kind[] = [
  "completions",
  "highlights",
  "open",
  "findings",
  "drawing",
  "verdicts",
  "repairs",
];

/** A request that was withdrawn may run on for this long. Then its worker is replaced. */
const GRACE_MS = 8000;

export type PythonState =
  | { name: "downloading"; share: number }
  | { name: "starting" }
  | { name: "failed"; message: string }
  | { name: "idle" }
  | { name: "working"; kind: Kind; share?: number };

interface Job {
  kind: Kind;
  json: string;
  signal: AbortSignal | undefined;
  settle: (answer: unknown) => void;
}

export interface PythonListener {
  onState(state: PythonState): void;
  /** Python has died of a request, and starts again. All waiting requests are dropped. */
  onCrash(message: string, kind: Kind | undefined): void;
}

export class Python {
  private runtime: Runtime | undefined;
  private worker: Worker | undefined;
  private isReady = false;
  private running: Job | undefined;
  private waiting: Job[] = [];

  constructor(private readonly listener: PythonListener) {}

  /** Download what is missing, and start a worker. Requests wait until it is ready. */
  async start(): Promise<void> {
    try {
      this.listener.onState({ name: "downloading", share: 0 });
      this.runtime ??= await downloadRuntime((share) =>
        this.listener.onState({ name: "downloading", share }),
      );
      this.worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    } catch (error) {
      this.fail(error instanceof Error ? error.message : String(error));
      return;
    }
    this.listener.onState({ name: "starting" });
    this.worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) => this.receive(data);
    this.worker.onerror = (event) => this.crash(event.message || "Its script did not arrive.");
    this.worker.postMessage(this.runtime);
  }

  /** Resolves to undefined if `signal` has withdrawn the request, or if Python was stopped. */
  ask<K extends Kind>(
    kind: K,
    files: GrammarFile[],
    fields: Fields<K>,
    signal?: AbortSignal,
  ): Promise<Answer<K> | undefined> {
    return new Promise((resolve) => {
      const settle = (answer: unknown) =>
        resolve(signal?.aborted ? undefined : (answer as Answer<K> | undefined));
      const json = JSON.stringify({ kind, files, ...fields });
      const job = { kind, json, signal, settle };
      signal?.addEventListener("abort", () => {
        if (this.running === job) setTimeout(() => this.abandon(job), GRACE_MS);
      });
      this.waiting.push(job);
      this.next();
    });
  }

  /**
   * Drop all requests, and replace the worker. To interrupt Python instead would take shared
   * memory, which needs headers that a static host does not send.
   */
  stop(): void {
    for (const job of this.waiting.splice(0)) job.settle(undefined);
    this.restart();
  }

  private abandon(job: Job): void {
    if (this.running === job) this.restart();
  }

  private restart(): void {
    this.endWorker();
    this.running?.settle(undefined);
    this.running = undefined;
    void this.start();
  }

  private receive(message: WorkerMessage): void {
    switch (message.kind) {
      case "ready":
        this.isReady = true;
        this.next();
        break;
      case "progress":
        if (!this.running) break;
        this.listener.onState({ name: "working", kind: this.running.kind, share: message.share });
        break;
      case "answer":
        this.running?.settle(JSON.parse(message.json));
        this.running = undefined;
        // Whoever has got this answer may ask again first.
        setTimeout(() => this.next());
        break;
      case "crash":
        this.crash(message.message);
    }
  }

  private next(): void {
    for (const job of this.waiting) if (job.signal?.aborted) job.settle(undefined);
    this.waiting = this.waiting.filter((job) => !job.signal?.aborted);
    if (!this.isReady || this.running) return;
    this.waiting.sort((a, b) => URGENCY.indexOf(a.kind) - URGENCY.indexOf(b.kind));
    this.running = this.waiting.shift();
    if (this.running) this.worker?.postMessage(this.running.json);
    this.listener.onState(
      this.running ? { name: "working", kind: this.running.kind } : { name: "idle" },
    );
  }

  private crash(message: string): void {
    console.error(message);
    const lastLine = message.trim().split("\n").at(-1) ?? ""; // of a traceback, the cause
    if (!this.isReady) {
      this.fail(lastLine);
      return;
    }
    const kind = this.running?.kind;
    this.stop();
    this.listener.onCrash(lastLine, kind);
  }

  private fail(message: string): void {
    this.endWorker();
    this.listener.onState({ name: "failed", message });
  }

  private endWorker(): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.isReady = false;
  }
}
