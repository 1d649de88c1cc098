// The TextMate grammar in VS Code's own tokenizer, and the problem matcher on real output.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(fs.readFileSync("node_modules/vscode-oniguruma/release/onig.wasm").buffer);
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(fs.readFileSync("syntaxes/grain.tmLanguage.json", "utf8")),
});
const grammar = await registry.loadGrammar("source.grain-particles");

/** Each token's text with its innermost scope. */
function scopes(text) {
  const found = new Map();
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    for (const token of tokens) {
      found.set(line.slice(token.startIndex, token.endIndex), token.scopes.at(-1).replace(".grain-particles", ""));
    }
    state = ruleStack;
  }
  return found;
}

for (const [text, expected] of [
  ["@require my-fire // why", { "@require": "keyword.control.declaration", "my-fire": "entity.name.namespace" }],
  ["@attribute vec2 position", { vec2: "storage.type", position: "entity.name.tag" }],
  ["@param float step = 1. @range(0, 1)", { step: "variable.other.enummember", "@range": "storage.modifier.annotation" }],
  ["@declare flat in mat2x3 m;", { flat: "storage.modifier", mat2x3: "storage.type" }],
  ["@declare #extension GL_X : enable", { "#extension": "keyword.control.directive" }],
  ["@parm float k", { "@parm": "invalid.illegal" }],
  ["if (step > mix(dt, f(a2), 1e-3f))", { if: "keyword.control", step: "variable.other", mix: "support.function" }],
  ["x = dt + f(a2, .5, 0xFFu)", { dt: "support.variable", f: "entity.name.function", a2: "variable.other" }],
  ["x = .5 + 0xFFu + 1e-3f", { ".5": "constant.numeric", "0xFFu": "constant.numeric", "1e-3f": "constant.numeric" }],
  ["particle.time", { particle: "variable.language", time: "variable.other.property" }],
  ["/// Docs.\n/* a\n@param\n*/ true", { "/// Docs.": "comment.line.documentation", "@param": "comment.block", true: "constant.language" }],
]) {
  test(text, () => {
    const found = scopes(text);
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((word) => [word, found.get(word)])), expected);
  });
}

test("the problem matcher reads what grainc prints", () => {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), "grain"));
  fs.writeFileSync(path.join(directory, "my fan.affector"), "\nlife = nope;");
  const grainc = path.join(process.env.GRAIN_BIN, "grainc");
  const { stdout } = spawnSync(grainc, ["check", "--format", "short", "."], { cwd: directory, encoding: "utf8" });
  fs.rmSync(directory, { recursive: true });
  const { pattern } = JSON.parse(fs.readFileSync("package.json", "utf8")).contributes.problemMatchers[0];
  const match = new RegExp(pattern.regexp).exec(stdout.trim());
  const fields = ["file", "line", "column", "severity", "code"].map((field) => match[pattern[field]]);
  assert.deepEqual(fields, ["my fan.affector", "2", "8", "error", "unknown-name"]);
});
