import * as vscode from "vscode";
import { findProgram } from "./programs";

interface Definition extends vscode.TaskDefinition {
  args?: string[];
}

/** Runs `grainc` as a build task. The one on offer checks a whole folder that has Grain files. */
export class Tasks implements vscode.TaskProvider {
  static readonly type = "grain-particles";

  constructor(private readonly context: vscode.ExtensionContext) {}

  async provideTasks(): Promise<vscode.Task[]> {
    const include = vscode.workspace.getConfiguration("grainParticles").get<string[]>("include", []);
    const args = ["check", "--format", "short", ...include.flatMap((directory) => ["-I", directory]), "."];
    const tasks: vscode.Task[] = [];
    for (const folder of vscode.workspace.workspaceFolders ?? []) {
      const pattern = new vscode.RelativePattern(folder, "**/*.{emitter,affector,effect.toml}");
      if ((await vscode.workspace.findFiles(pattern, undefined, 1)).length > 0) {
        tasks.push(this.task({ type: Tasks.type, args }, folder, "check"));
      }
    }
    return tasks;
  }

  resolveTask(task: vscode.Task): vscode.Task {
    return this.task(task.definition, task.scope ?? vscode.TaskScope.Workspace, task.name);
  }

  private task(definition: Definition, scope: vscode.WorkspaceFolder | vscode.TaskScope, name: string): vscode.Task {
    const execution = new vscode.ProcessExecution(findProgram(this.context, "grainc") ?? "grainc", definition.args ?? []);
    const task = new vscode.Task(definition, scope, name, "grainc", execution, "$grain-particles");
    task.group = vscode.TaskGroup.Build;
    return task;
  }
}
