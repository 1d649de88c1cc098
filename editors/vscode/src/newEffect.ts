import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { explainMissing, findProgram } from "./programs";

/** Asks for a name, runs `grainc new`, and opens the effect. */
export async function newEffect(context: vscode.ExtensionContext): Promise<void> {
  const grainc = findProgram(context, "grainc");
  if (!grainc) {
    return explainMissing("grainc");
  }
  const parent = await chooseParent();
  const name =
    parent &&
    (await vscode.window.showInputBox({
      prompt: "The name of the effect, and of its new directory",
      value: "sparks",
      validateInput: (text) => (/^[^\\/]+$/.test(text) ? undefined : "A name has no slash, and is not empty."),
    }));
  if (!parent || !name) {
    return;
  }
  try {
    await promisify(execFile)(grainc, ["new", "--", name], { cwd: parent.fsPath });
  } catch (error) {
    throw new Error((error as { stderr?: string }).stderr ?? String(error), { cause: error });
  }
  await vscode.window.showTextDocument(vscode.Uri.joinPath(parent, name, `${name}.effect.toml`));
}

async function chooseParent(): Promise<vscode.Uri | undefined> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (folders.length > 1) {
    return (await vscode.window.showWorkspaceFolderPick())?.uri;
  }
  const dialog = { canSelectFiles: false, canSelectFolders: true, openLabel: "Make the effect here" };
  return folders[0]?.uri ?? (await vscode.window.showOpenDialog(dialog))?.[0];
}
