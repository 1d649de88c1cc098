import * as vscode from "vscode";
import { isGrain, language } from "./files";
import type { Server } from "./server";

const scheme = "grain-glsl";
const typingPause = 150;

/** Read-only views of generated GLSL. Each one's URI holds that of its source. */
export class GlslViews implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  /** While the source has errors, its view keeps the last shader. */
  private readonly lastShaders = new Map<string, string>();
  private timer: NodeJS.Timeout | undefined;
  private readonly subscriptions = vscode.Disposable.from(
    this.changed,
    vscode.workspace.registerTextDocumentContentProvider(scheme, this),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (isGrain(document)) {
        this.refreshSoon();
      }
    }),
  );

  constructor(private readonly server: Server) {}

  async show(source: vscode.Uri): Promise<void> {
    const uri = vscode.Uri.from({ scheme, path: `${source.path}.glsl`, query: source.toString() });
    let document = await vscode.workspace.openTextDocument(uri);
    if (document.languageId === "plaintext") {
      document = await vscode.languages.setTextDocumentLanguage(document, language);
    }
    await vscode.window.showTextDocument(document, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
  }

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    try {
      const shader = String(await this.server.execute("grain.generatedGlsl", vscode.Uri.parse(uri.query)));
      this.lastShaders.set(uri.query, shader);
      return shader;
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      return `// Not up to date: ${reason.replace(/\s+/g, " ")}\n${this.lastShaders.get(uri.query) ?? ""}`;
    }
  }

  /** Any script may be part of any shader. */
  private refreshSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      for (const { uri } of vscode.workspace.textDocuments.filter((open) => open.uri.scheme === scheme)) {
        this.changed.fire(uri);
      }
    }, typingPause);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }
}
