// Which files are Grain.

import * as vscode from "vscode";

export const language = "grain-particles";

export const selector = [
  { language, scheme: "file" },
  { language, scheme: "untitled" },
  { pattern: "**/*.[eE][fF][fF][eE][cC][tT].[tT][oO][mM][lL]", scheme: "file" },
];

export function isGrain(document: vscode.TextDocument): boolean {
  return vscode.languages.match(selector, document) > 0;
}

/** `.vsh` and `.fsh` also name plain GLSL, HLSL and V, so one is Grain only by its text or its neighbours. */
async function isGrainRenderer(document: vscode.TextDocument): Promise<boolean> {
  const text = document.getText();
  if (/^\s*@(declare|param|attribute|require)\b/m.test(text)) {
    return true;
  }
  if (/^\s*#version|^#!|\smain\s*\(/m.test(text)) {
    return false;
  }
  const neighbours = await vscode.workspace.fs.readDirectory(vscode.Uri.joinPath(document.uri, "..")).then(
    (entries) => entries,
    () => [],
  );
  return neighbours.some(([name]) => /\.(emitter|affector|effect\.toml)$/i.test(name));
}

export function claimRenderers(): vscode.Disposable {
  // Changing the language opens the document again. If the user changes it back, that stands.
  const claimed = new WeakSet<vscode.TextDocument>();
  const consider = async (document: vscode.TextDocument): Promise<void> => {
    const isCandidate = document.uri.scheme === "file" && /\.[vf]sh$/i.test(document.uri.path);
    if (isCandidate && document.languageId !== language && !claimed.has(document) && (await isGrainRenderer(document))) {
      claimed.add(document);
      await vscode.languages.setTextDocumentLanguage(document, language);
    }
  };
  vscode.workspace.textDocuments.forEach((document) => void consider(document));
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(consider),
    vscode.workspace.onDidSaveTextDocument(consider),
  );
}

/** A language has one icon, so a badge beside it tells the kinds of file apart. */
export class KindBadges implements vscode.FileDecorationProvider {
  provideFileDecoration(uri: vscode.Uri): vscode.FileDecoration | undefined {
    const kinds: [RegExp, string, string][] = [
      [/\.emitter$/i, "✶", "Grain emitter"],
      [/\.affector$/i, "↝", "Grain affector"],
      [/\.effect\.toml$/i, "▶", "Grain effect"],
    ];
    const kind = kinds.find(([pattern]) => uri.scheme === "file" && pattern.test(uri.path));
    return kind && new vscode.FileDecoration(kind[1], kind[2]);
  }
}
