/** Something that is done again after each edit. Only its latest run counts. */
export class Task {
  private latest = new AbortController();
  private timer: ReturnType<typeof setTimeout> | undefined;
  private state: "done" | "due" | "held" = "done";

  constructor(private readonly action: (signal: AbortSignal) => Promise<void> | void) {}

  /** Withdraw the earlier run, and begin a new one after `delay` milliseconds. */
  schedule(delay = 0): void {
    this.cancel();
    this.state = "due";
    const { signal } = (this.latest = new AbortController());
    this.timer = setTimeout(() => void this.run(signal), delay);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.latest.abort();
    this.state = "done";
  }

  /** Withdraw a run that has not ended. `release` begins it again. */
  hold(): void {
    if (this.state !== "due") return;
    this.cancel();
    this.state = "held";
  }

  release(): void {
    if (this.state === "held") this.schedule();
  }

  private async run(signal: AbortSignal): Promise<void> {
    await this.action(signal);
    if (!signal.aborted) this.state = "done";
  }
}
