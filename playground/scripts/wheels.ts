/** Builds the project's wheel, and fetches its dependencies as pure Python. */

import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";

/** A reason to end the build that needs no stack trace. */
export class BuildError extends Error {}

const PYTHON = process.env.PYTHON ?? (process.platform === "win32" ? "python" : "python3");
const OTHER_PYTHON = "To use another Python, set the environment variable PYTHON.";

function python(parameters: string[], failure: string): void {
  const { status, stderr, error } = spawnSync(PYTHON, parameters, { encoding: "utf-8" });
  if (error) {
    const message = `The build needs Python 3.11 or newer, but "${PYTHON}" cannot be started.`;
    throw new BuildError(`${message} ${OTHER_PYTHON}`);
  }
  if (status !== 0) throw new BuildError(`${stderr}\n${failure}`.trim());
}

/** Fill the empty `folder` with wheels for Python `version`, and return their paths. */
export function makeWheels(project: string, folder: string, version: string): string[] {
  python(
    ["-c", "import sys; sys.exit(sys.version_info < (3, 11))"],
    `The build needs Python 3.11 or newer, but "${PYTHON}" is older. ${OTHER_PYTHON}`,
  );
  python(
    ["-m", "pip", "--version"],
    `The build needs pip, but "${PYTHON}" does not have it. Install pip. ${OTHER_PYTHON}`,
  );
  const wheels = () => readdirSync(folder).map((name) => join(folder, name));
  python(
    ["-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, project],
    "pip could not build the wheel of earley. It must be able to fetch hatchling.",
  );
  const pure = ["--only-binary", ":all:", "--platform", "any", "--implementation", "py"];
  python(
    ["-m", "pip", "download", ...pure, "--python-version", version, "--dest", folder, ...wheels()],
    "pip could not fetch the dependencies of earley. Each needs a wheel in pure Python.",
  );
  return wheels().sort();
}
