import * as vscode from "vscode";

type ServerState = "starting" | "running" | "stopped";

/** The status bar's item for the server and the previews. A click does what is most likely wanted. */
export class Status implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("grainParticles", vscode.StatusBarAlignment.Right);
  private server: ServerState = "stopped";

  setServer(state: ServerState): void {
    this.server = state;
    this.setPreviews(0);
  }

  setPreviews(count: number): void {
    const [text, tooltip, command] = this.appearance(count);
    Object.assign(this.item, { name: "Grain", text, tooltip, command: `grainParticles.${command}` });
    this.item.show();
  }

  private appearance(previews: number): [string, string, string] {
    if (this.server === "starting") {
      return ["$(loading~spin) Grain", "The language server is starting.", "restartServer"];
    }
    if (this.server === "stopped") {
      return ["$(error) Grain: no server", "Start the language server again.", "restartServer"];
    }
    if (previews > 0) {
      const what = previews === 1 ? "preview" : `${String(previews)} previews`;
      return [`$(debug-stop) Grain: ${what} running`, "Stop the preview.", "stopPreview"];
    }
    return ["$(check) Grain", "The language server is running. Open the preview.", "openPreview"];
  }

  dispose(): void {
    this.item.dispose();
  }
}
