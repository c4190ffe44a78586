// Runs the extension against a stand-in for VS Code's API, and prints what it asked VS Code to do.
const fs = require("fs");
const Module = require("module");

const asked = { claimed: [], servers: [], tasks: [] };
const commands = {};
const documents = process.argv.slice(2).map((fileName) => ({
  fileName,
  uri: { scheme: "file", toString: () => fileName },
  languageId: fileName.endsWith(".lplus") ? "lplus" : "plaintext",
  getText: () => fs.readFileSync(fileName, "utf8"),
}));
const settings = { path: "my lplus", defines: { N: "1; 2" }, runArguments: ["--seed", "1"] };
const nothing = () => {};
const standIns = {
  vscode: {
    workspace: {
      textDocuments: documents,
      getConfiguration: () => ({ get: (name) => settings[name] }),
      ...Object.fromEntries(
        ["onDidOpenTextDocument", "onDidCloseTextDocument", "onDidChangeConfiguration"]
          .concat("createFileSystemWatcher", "saveAll", "getWorkspaceFolder")
          .map((name) => [name, nothing]),
      ),
    },
    window: { activeTextEditor: { document: documents[0] } },
    languages: { setTextDocumentLanguage: (document) => asked.claimed.push(document.fileName) },
    commands: { registerCommand: (name, action) => (commands[name] = action) },
    tasks: { executeTask: (task) => asked.tasks.push(task.execution.words) },
    TaskScope: {},
    Task: function (...parts) { this.execution = parts[4]; },
    ProcessExecution: function (program, words) { this.words = [program, ...words]; },
  },
  "vscode-languageclient/node": {
    LanguageClient: function (id, name, server) {
      this.start = async () => asked.servers.push([server.command, ...server.args]);
      this.sendRequest = async () => ["/models/root.l", "/models/view.v"];
    },
  },
};
const load = Module._load;
Module._load = (name, ...rest) => standIns[name] ?? load(name, ...rest);

require("../../editors/vscode/extension.js").activate({ subscriptions: [] });
commands["lplus.run"]()
  .then(commands["lplus.view"])
  .then(() => console.log(JSON.stringify({ ...asked, commands: Object.keys(commands) })));
