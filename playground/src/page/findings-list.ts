/** The findings below the grammar, each with its quick fixes. */

import type { Finding, Fix } from "../python/protocol.ts";
import { button, byId, element, setBadge } from "./dom.ts";
import type { GoTo } from "./places.ts";

const MOST_LISTED = 100;

export class FindingsList {
  private readonly list = byId("findings", HTMLElement);

  constructor(
    private readonly goTo: GoTo,
    private readonly apply: (fix: Fix) => void,
  ) {}

  show(findings: Finding[], main: string): void {
    const errors = findings.filter((finding) => finding.severity === "error").length;
    const counts = [counted(errors, "error"), counted(findings.length - errors, "warning")];
    const tone = errors ? "bad" : findings.length ? "doubtful" : "good";
    setBadge("grammar-badge", counts.filter(Boolean).join(", ") || "no findings", tone);
    const rows = findings.slice(0, MOST_LISTED).map((finding) => this.row(finding, main));
    const others = counted(findings.length - rows.length, "more finding");
    this.list.replaceChildren(...rows, ...(others ? [element("li", "", `… and ${others}`)] : []));
  }

  /** Show `text` in the place of findings. */
  say(badge: string, text: string, ...buttons: HTMLElement[]): void {
    setBadge("grammar-badge", badge, "");
    this.list.replaceChildren(...(text ? [element("li", "", text, ...buttons)] : []));
  }

  /** After an edit, the offsets of the fixes no longer fit the text. */
  disableFixes(): void {
    for (const fix of this.list.querySelectorAll<HTMLButtonElement>(".fix")) fix.disabled = true;
  }

  private row({ file, line, severity, message, hint, fixes }: Finding, main: string): HTMLElement {
    const place = element("span", "place", file === main ? `Line ${line}` : `${file}:${line}`);
    const words = [place, " ", message, " ", element("span", "hint", hint)];
    return element(
      "li",
      severity,
      button("finding", () => this.goTo(file, line), ...words),
      ...fixes.map((fix) => button("fix", () => this.apply(fix), fix.title)),
    );
  }
}

function counted(count: number, noun: string): string {
  return count ? `${count} ${noun}${count > 1 ? "s" : ""}` : "";
}
