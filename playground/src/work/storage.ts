/** The browser's places for data, behind one interface that never throws. */

export interface Place {
  keys(): string[];
  /** The parsed JSON; undefined if it is missing or damaged. */
  read(key: string): unknown;
  /** Returns false if the place is full or blocked. The old value is then unchanged. */
  write(key: string, value: unknown): boolean;
  remove(key: string): void;
}

function attempt<T>(action: () => T, otherwise: T): T {
  try {
    return action();
  } catch {
    return otherwise;
  }
}

/** Even to name a storage throws where it is blocked, so it is looked up at each use. */
export function browserPlace(name: "localStorage" | "sessionStorage"): Place {
  return {
    keys: () => attempt(() => Object.keys(window[name]), []),
    read: (key) => attempt<unknown>(() => JSON.parse(window[name].getItem(key) ?? ""), undefined),
    write: (key, value) =>
      attempt(() => {
        window[name].setItem(key, JSON.stringify(value));
        return true;
      }, false),
    remove: (key) => attempt(() => window[name].removeItem(key), undefined),
  };
}

export function memoryPlace(): Place {
  const values = new Map<string, unknown>();
  return {
    keys: () => [...values.keys()],
    read: (key) => values.get(key),
    write: (key, value) => Boolean(values.set(key, value)),
    remove: (key) => void values.delete(key),
  };
}
