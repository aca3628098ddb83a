/** What the build tells the page. `scripts/prepare.ts` writes it. */

export interface Download {
  /** The address, relative to the page. */
  path: string;
  size: number;
}

export interface ExampleEntry {
  name: string;
  summary: string;
  path: string;
}

export interface Manifest {
  /** Pyodide's script, its interpreter and its standard library. */
  script: string;
  wasm: Download;
  library: Download;
  /** The wheels, and an archive that makes them start sooner. All unpack into one folder. */
  archives: Download[];
  /** The `info` of Pyodide's lock file. The page needs none of the packages in that file. */
  pyodide: object;
  examples: ExampleEntry[];
  /** The names of the strategies, under a title for each group. */
  strategies: Record<string, string[]>;
}

declare global {
  /** Filled in by `vite.config.ts`. */
  const MANIFEST: Manifest;
}
