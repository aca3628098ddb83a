/** The bar between two panels. It moves by pointer, and by the arrow keys. */

const [LEAST, MOST, STEP] = [15, 85, 4];
const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/** The first panel's share, in per cent, goes to the CSS variable `--share` of the bar's parent. */
export function makeSplitter(bar: HTMLElement): void {
  const parent = bar.parentElement;
  if (!parent) return;
  const move = (share: number) => {
    const kept = Math.round(Math.min(MOST, Math.max(LEAST, share)));
    bar.ariaValueNow = String(kept);
    parent.style.setProperty("--share", `${kept}%`);
  };
  bar.addEventListener("pointerdown", (event) => {
    bar.setPointerCapture(event.pointerId);
    event.preventDefault();
  });
  bar.addEventListener("pointermove", (event) => {
    if (!bar.hasPointerCapture(event.pointerId)) return;
    const { left, top, width, height } = parent.getBoundingClientRect();
    const isUpright = bar.ariaOrientation === "vertical";
    move(100 * (isUpright ? (event.clientX - left) / width : (event.clientY - top) / height));
  });
  bar.addEventListener("keydown", (event) => {
    const direction = MOVES[event.key];
    if (!direction) return;
    move(Number(bar.ariaValueNow) + direction * STEP);
    event.preventDefault();
  });
}
