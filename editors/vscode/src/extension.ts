import * as vscode from "vscode";
import { claimRenderers, isGrain, KindBadges } from "./files";
import { GlslViews } from "./glsl";
import { newEffect } from "./newEffect";
import { Server } from "./server";
import { Status } from "./status";
import { Tasks } from "./tasks";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const status = new Status();
  const own = (server = new Server(context, status));
  const views = new GlslViews(own);
  const command = (name: string, run: (uri: vscode.Uri | undefined) => Promise<unknown>): vscode.Disposable =>
    vscode.commands.registerCommand(`grainParticles.${name}`, (uri: unknown) =>
      run(uri instanceof vscode.Uri ? uri : activeFile()),
    );
  const startFor = (document: vscode.TextDocument): void => {
    if (isGrain(document)) {
      void own.started();
    }
  };
  context.subscriptions.push(
    status,
    views,
    claimRenderers(),
    vscode.window.registerFileDecorationProvider(new KindBadges()),
    vscode.tasks.registerTaskProvider(Tasks.type, new Tasks(context)),
    command("openPreview", async (uri) => uri && own.execute("grain.preview", uri)),
    command("stopPreview", () => own.execute("grain.stopPreview")),
    command("showGlsl", async (uri) => uri && views.show(uri)),
    command("newEffect", () => newEffect(context)),
    command("restartServer", () => own.restart()),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidGrantWorkspaceTrust(() => own.restartIfWanted()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("grainParticles.programsDirectory")) {
        await own.restartIfWanted();
      }
    }),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

function activeFile(): vscode.Uri | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isGrain(document) ? document.uri : undefined;
}
