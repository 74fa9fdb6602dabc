// Starts `fflang lsp` for the models that are open.
const { existsSync } = require("node:fs");
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

function program() {
  const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const inVenv = process.platform === "win32" ? ".venv/Scripts/fflang.exe" : ".venv/bin/fflang";
  const local = folders.map((folder) => path.join(folder, inVenv)).find((file) => existsSync(file));
  return vscode.workspace.getConfiguration("fflang").get("path") || local || "fflang";
}

async function stop() {
  const old = client;
  client = undefined;
  await old?.dispose().catch(() => {}); // one that never started cannot be stopped
}

async function restart() {
  await stop();
  if (!vscode.workspace.isTrusted) return;
  const command = program();
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "fflang" }));
  client = new LanguageClient("fflang", "fflang", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      `"${command} lsp" did not start. Run pip install ".[lsp]" in a clone of fflang, and set fflang.path to the program.`,
    );
  }
}

function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("fflang.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("fflang") && restart()),
  );
  return restart();
}

module.exports = { activate, deactivate: stop };
