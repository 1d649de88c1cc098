// Where the three programs are.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

const setting = "grainParticles.programsDirectory";

/** VS Code hides an untrusted workspace's value of this setting, because package.json lists it as restricted. */
function chosenDirectory(): string | undefined {
  const written = vscode.workspace.getConfiguration().get<string>(setting)?.trim();
  if (!written) {
    return undefined;
  }
  const directory = written.replace(/^~(?=$|[\\/])/, () => os.homedir());
  // A relative path in the user's own settings would still let an untrusted workspace supply the program.
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
  return path.isAbsolute(directory) ? directory : folder && path.join(folder.uri.fsPath, directory);
}

/** From the setting if there is one; otherwise from the extension, the PATH, or where `cargo install` puts it. */
export function findProgram(context: vscode.ExtensionContext, name: string): string | undefined {
  const chosen = chosenDirectory();
  const usual = [
    context.asAbsolutePath("bin"),
    ...(process.env.PATH ?? "").split(path.delimiter).filter((directory) => path.isAbsolute(directory)),
    path.join(os.homedir(), ".cargo", "bin"),
  ];
  const file = process.platform === "win32" ? `${name}.exe` : name;
  return (chosen ? [chosen] : usual).map((directory) => path.join(directory, file)).find((it) => fs.existsSync(it));
}

export async function explainMissing(name: string): Promise<void> {
  const where = chosenDirectory() ? `is not in the directory that ${setting} names` : "is not installed";
  const choice = await vscode.window.showErrorMessage(
    `${name} ${where}. Run "cargo install --locked --path ." in the Grain tools repository, or set its directory.`,
    "Open Settings",
  );
  if (choice) {
    await vscode.commands.executeCommand("workbench.action.openSettings", setting);
  }
}
