// Prints the tokens that VS Code's own engine finds in each file: for each line, a start and a scope for each token.
const fs = require("fs");
const path = require("path");
const extension = path.join(__dirname, "../../editors/vscode");
const fromExtension = require("module").createRequire(path.join(extension, "package.json"));
const textmate = fromExtension("vscode-textmate");
const oniguruma = fromExtension("vscode-oniguruma");

async function main() {
  await oniguruma.loadWASM(fs.readFileSync(fromExtension.resolve("vscode-oniguruma/release/onig.wasm")));
  const declared = fromExtension("./package.json").contributes.grammars[0];
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => fromExtension(declared.path),
  });
  const grammar = await registry.loadGrammar(declared.scopeName);
  const files = process.argv.slice(2).map((file) => {
    let state = textmate.INITIAL;
    return fs.readFileSync(file, "utf8").split("\n").map((line) => {
      const result = grammar.tokenizeLine(line, state);
      state = result.ruleStack;
      return result.tokens.map((token) => [[...line.slice(0, token.startIndex)].length, token.scopes.at(-1)]);
    });
  });
  console.log(JSON.stringify(files));
}

main();
