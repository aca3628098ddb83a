// Starts `earley lsp`. All knowledge of grammars is in that server.

import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient, RevealOutputChannelOn } from "vscode-languageclient/node";

const LANGUAGES = ["earley", "earley-suite"];
const SETTING = "earley.command";

let client: LanguageClient | undefined;
let lastRestart = Promise.resolve();

export async function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand("earley.restart", restart),
    workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration(SETTING)) await restart();
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const old = client;
  client = undefined;
  // A server that has failed cannot be stopped, and that must not keep a new one from starting.
  await old?.dispose().catch(() => undefined);
}

/** Restarts wait for each other, so that there is never more than one server. */
function restart(): Promise<void> {
  lastRestart = lastRestart.then(deactivate).then(start);
  return lastRestart;
}

async function start(): Promise<void> {
  const documentSelector = LANGUAGES.flatMap((language) => [
    { language, scheme: "file" },
    { language, scheme: "untitled" },
  ]);
  // A request that a restart cuts off is only written to the log.
  const options = { documentSelector, revealOutputChannelOn: RevealOutputChannelOn.Never };
  try {
    const [command = "earley", ...args] = workspace.getConfiguration().get<string[]>(SETTING, []);
    client = new LanguageClient("earley", "earley", { command, args }, options);
    await client.start();
  } catch {
    void window.showErrorMessage(
      "The language server of earley did not start. Install earley with its extra lsp, " +
        `or give the whole path of the program in the setting ${SETTING}.`,
    );
  }
}
