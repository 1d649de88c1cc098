import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient, State } from "vscode-languageclient/node";
import { selector } from "./files";
import { explainMissing, findProgram } from "./programs";
import type { Status } from "./status";

/** The language server, which starts when it is first needed. */
export class Server {
  private client: Promise<LanguageClient | undefined> | undefined;
  private readonly log = vscode.window.createOutputChannel("Grain Particles", { log: true });

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly status: Status,
  ) {
    context.subscriptions.push(this.log);
  }

  started(): Promise<LanguageClient | undefined> {
    return (this.client ??= this.start());
  }

  async stop(): Promise<void> {
    const client = await this.client;
    this.client = undefined;
    if (client?.isRunning()) {
      await client.dispose();
    }
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.started();
  }

  async restartIfWanted(): Promise<void> {
    if (this.client) {
      await this.restart();
    }
  }

  async execute(command: string, uri?: vscode.Uri): Promise<unknown> {
    const client = await this.started();
    if (!client) {
      throw new Error("the Grain language server is not running");
    }
    const parameters = { command, arguments: uri ? [client.code2ProtocolConverter.asUri(uri)] : [] };
    return client.sendRequest(ExecuteCommandRequest.type, parameters) as Promise<unknown>;
  }

  private async start(): Promise<LanguageClient | undefined> {
    const command = findProgram(this.context, "grain-lsp");
    if (!command) {
      this.status.setServer("stopped");
      void explainMissing("grain-lsp");
      return undefined;
    }
    const options = {
      documentSelector: selector,
      outputChannel: this.log,
      // The build task's problems have the same owner, so that nothing is listed twice.
      diagnosticCollectionName: "grain",
      initializationOptions: (): object => ({ include: vscode.workspace.getConfiguration("grainParticles").get("include") }),
      synchronize: { configurationSection: "grainParticles" },
    };
    const client = new LanguageClient("grainParticles", "Grain Particles", { command }, options);
    client.onDidChangeState(({ newState }) => {
      this.status.setServer(newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped");
    });
    client.onNotification("grain/previews", ({ uris }: { uris: string[] }) => {
      this.status.setPreviews(uris.length);
    });
    // The client has shown the reason of a failure itself.
    return client.start().then(
      () => client,
      () => undefined,
    );
  }
}
