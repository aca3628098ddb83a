/** Puts our wheels into a running Pyodide. The worker and the build both use this. */

import type { PyodideAPI } from "pyodide";

export const PACKAGES = "/packages";

/** The environment of Python. With it, lark's cached tables lie among the packages. */
export const ENVIRONMENT = { XDG_CACHE_HOME: `${PACKAGES}/.cache` };

/** `earley.apps.playground.server.answer`. A request and its answer are both JSON. */
export type Answerer = (request: string, progress?: (share: number) => void) => string;

export function install(pyodide: PyodideAPI, archives: Uint8Array[]): Answerer {
  for (const archive of archives) pyodide.unpackArchive(archive, "zip", { extractDir: PACKAGES });
  // The working folder ("") leaves the path, so that a user's file is never imported.
  return pyodide.runPython(`
import sys
sys.path[:] = ["${PACKAGES}", *filter(None, sys.path)]
from earley.apps.playground.server import PlaygroundServer
PlaygroundServer().answer
`) as Answerer;
}
