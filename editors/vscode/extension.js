"use strict";

const path = require("path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const detection = require("./syntaxes/detection.json");

const LANGUAGE = "lplus";
const SOURCES = "**/*.{lplus,l,h,hpp,inc,cpp,fset,vset,cset,tset,func,con,v}";

let client;
let started; // settles once the server is up, or has failed to start
const examined = new Set(); // a language that the user picks afterwards is left alone

const settings = () => vscode.workspace.getConfiguration("lplus");

function looksLikeLplus(text) {
  return new RegExp(detection.lplus, "m").test(text) && !new RegExp(detection.another, "m").test(text);
}

function opened(document, context) {
  const uri = document.uri.toString();
  if (document.languageId === LANGUAGE) {
    started ??= start(context);
  } else if (/\.l$/i.test(document.fileName) && !examined.has(uri) && looksLikeLplus(document.getText())) {
    vscode.languages.setTextDocumentLanguage(document, LANGUAGE); // which opens it again
  }
  examined.add(uri);
}

async function start(context) {
  const watcher = vscode.workspace.createFileSystemWatcher(SOURCES);
  context.subscriptions.push(watcher);
  client = new LanguageClient(
    LANGUAGE,
    "L+C",
    { command: settings().get("path"), args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: LANGUAGE })),
      initializationOptions: { defines: settings().get("defines") },
      synchronize: { configurationSection: "lplus", fileEvents: watcher },
    },
  );
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showErrorMessage(
      `Cannot start "${settings().get("path")} lsp". Install it with pip install ".[lsp]" in a clone of lplus, ` +
        "or give the program's full path in the setting lplus.path.",
    );
  }
}

async function stop() {
  await started;
  await client?.stop().catch(() => {}); // it may have ended by itself
  client = started = undefined;
}

async function restart(context) {
  await stop();
  await (started = start(context));
}

/** Runs an lplus command on the model that the active file belongs to. No shell sees the arguments. */
async function launch(command, more) {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file") {
    vscode.window.showErrorMessage("Open a model, and save it, first.");
    return;
  }
  await vscode.workspace.saveAll(false);
  await started;
  const alone = [document.fileName];
  const model = (await client?.sendRequest("lplus/model", { uri: document.uri.toString() }).catch(() => alone)) ?? alone;
  const defines = Object.entries(settings().get("defines")).flatMap(([name, value]) => ["-D", `${name}=${value}`]);
  const execution = new vscode.ProcessExecution(settings().get("path"), [command, ...model, ...defines, ...more], {
    cwd: path.dirname(model[0]),
  });
  const scope = vscode.workspace.getWorkspaceFolder(document.uri) ?? vscode.TaskScope.Workspace;
  const name = `${command} ${path.basename(model[0])}`;
  await vscode.tasks.executeTask(new vscode.Task({ type: LANGUAGE, command }, scope, name, LANGUAGE, execution));
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.commands.registerCommand("lplus.run", () => launch("run", settings().get("runArguments"))),
    vscode.commands.registerCommand("lplus.view", () => launch("view", [])),
    vscode.commands.registerCommand("lplus.restart", () => restart(context)),
    vscode.workspace.onDidOpenTextDocument((document) => opened(document, context)),
    vscode.workspace.onDidCloseTextDocument((document) => {
      setTimeout(() => document.isClosed && examined.delete(document.uri.toString()), 0);
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (started && change.affectsConfiguration("lplus.path")) restart(context);
    }),
  );
  vscode.workspace.textDocuments.forEach((document) => opened(document, context));
};

exports.deactivate = stop;
