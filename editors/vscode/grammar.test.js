// Runs the TextMate grammar through the engine that VS Code uses.
const assert = require("node:assert");
const { readFileSync, readdirSync } = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const ROOT = path.join(__dirname, "../..");
const wasm = readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const loaded = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async () => JSON.parse(readFileSync(path.join(ROOT, "grammar/fflang.tmLanguage.json"), "utf8")),
}).loadGrammar("source.fflang");

// The pieces of a line whose innermost scope starts with `scope`.
async function marked(line, scope) {
  const { tokens } = (await loaded).tokenizeLine(line, textmate.INITIAL);
  const fitting = tokens.filter((token) => token.scopes.at(-1).startsWith(scope));
  return fitting.map((token) => line.slice(token.startIndex, token.endIndex).trim());
}

const CASES = [
  ["max (10,15.5,1e3)*x1 + 3x̃₁ + x₂3", "constant.numeric", ["10", "15.5", "1e3", "3"]],
  ["set T = 1..6", "constant.numeric", ["1", "6"]],
  ['set S = {"a # b", "say ""hi"""} # why', "string", ['"a # b"', '"say ""hi"""']],
  ['set S = {"a # b"} # "why"', "comment", ['# "why"']],
  ["param a = 1; var x̃₁", "entity.name", ["a", "x̃₁"]],
  ["  labour₂{t in T}: x <= 1", "entity.name.tag", ["labour₂"]],
  ["max (2,1,1)_LR*x + (2,1,1)_{S}*y", "entity.name.type.shape", ["_LR", "_{S}"]],
  ["MAXIMISE sum{i in S} income[i]", "keyword.control", ["MAXIMISE", "sum", "in"]],
  ["x <= max(a, floor) + floor(b)", "support.function.builtin", ["max", "floor"]],
];

for (const [line, scope, wanted] of CASES) {
  test(`${scope} in ${line}`, async () => assert.deepStrictEqual(await marked(line, scope), wanted));
}

test("in the examples, every comment and declaration is marked, and no keyword is left plain", async () => {
  const examples = path.join(ROOT, "examples");
  const files = readdirSync(examples, { recursive: true }).filter((file) => file.endsWith(".ffl"));
  assert.ok(files.length);
  for (const line of files.flatMap((file) => readFileSync(path.join(examples, file), "utf8").split("\n"))) {
    const comment = line.replace(/"[^"]*"/g, (text) => " ".repeat(text.length)).indexOf("#");
    assert.deepStrictEqual(await marked(line, "comment"), comment < 0 ? [] : [line.slice(comment).trim()], line);
    const declared = /^(?:set|param|var|let|shape) (\w+)/.exec(line);
    if (declared) assert.strictEqual((await marked(line, "entity.name"))[0], declared[1], line);
    const plain = (await marked(line, "source")).join(" ");
    assert.doesNotMatch(plain, /\b(?:sum|in|from|by|if|subject|min|max|param|var|\d+)\b|"|[<>]=/, line);
  }
});
