// Starts code-server with the extension installed, and a browser on it.

import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";

const entry = path.resolve("../../.tools/code-server/node_modules/code-server/out/node/entry.js");

function browserPath() {
  const candidates = process.env.PATH.split(path.delimiter).map((directory) => path.join(directory, "chromium"));
  return process.env.CHROMIUM ?? candidates.find((file) => fs.existsSync(file));
}

export async function openWorkbench({ files, open, settings = {}, trusted = true }) {
  const home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "grain")));
  const write = (name, text) => {
    fs.mkdirSync(path.dirname(path.join(home, name)), { recursive: true });
    fs.writeFileSync(path.join(home, name), text, { mode: 0o755 });
  };
  Object.entries(files).forEach(([name, text]) => write(`effects/${name}`, text));
  const quiet = {
    "workbench.startupEditor": "none",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "chat.disableAIFeatures": true,
    "editor.minimap.enabled": false,
    "editor.scrollBeyondLastLine": false,
    "files.autoSave": "off",
    "security.workspace.trust.startupPrompt": "never",
  };
  write("data/User/settings.json", JSON.stringify({ ...quiet, ...settings }));
  // The browser is a remote window, where a setting of the machine's scope counts only in this file.
  write("data/Machine/settings.json", JSON.stringify(settings));
  write("config.yaml", "auth: none\nbind-addr: 127.0.0.1:0\n");

  const own = ["--config", `${home}/config.yaml`, "--user-data-dir", `${home}/data`, "--extensions-dir", `${home}/extensions`];
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}", HOME: home, XDG_CACHE_HOME: `${home}/cache` };
  execFileSync(process.execPath, [entry, ...own, "--install-extension", process.env.GRAIN_VSIX], { env, stdio: "ignore" });
  const flags = ["--disable-telemetry", "--disable-update-check", "--disable-proxy", ...(trusted ? ["--disable-workspace-trust"] : [])];
  // In a process group of its own, so that its file watcher ends with it.
  const server = spawn(process.execPath, [entry, ...own, ...flags], { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  process.on("exit", () => server.exitCode ?? server.signalCode ?? process.kill(-server.pid, "SIGKILL"));
  const address = await new Promise((resolve, reject) => {
    server.on("exit", () => reject(new Error("code-server has ended")));
    server.stdout.on("data", (text) => {
      const match = /listening on http:\/\/([\d.:]+)/.exec(text);
      if (match) resolve(match[1]);
    });
  });

  const args = ["--disable-gpu", "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  const browser = await chromium.launch({ executablePath: browserPath(), args });
  const page = await browser.newPage({ viewport: { width: 1100, height: 560 } });
  page.setDefaultTimeout(60_000);
  const folder = `${home}/effects`;
  const payload = JSON.stringify([["openFile", `vscode-remote://${address}${folder}/${open}`]]);
  await page.goto(`http://${address}/?folder=${encodeURIComponent(folder)}&payload=${encodeURIComponent(payload)}`);

  const pick = async (typed, offered) => {
    await page.keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(typed);
    await page.locator(".quick-input-list .monaco-list-row", { hasText: offered }).first().click();
  };
  return {
    page,
    folder,
    run: (command) => pick(`>${command}`, command),
    async goTo(row, column) {
      await pick(`:${row}:${column}`, `line ${row}`);
      await page.locator("[id='status.editor.selection']", { hasText: `Ln ${row}, Col ${column}` }).waitFor();
    },
    screenshot: (name) => page.screenshot({ path: path.join(process.env.GRAIN_SCREENSHOTS, `vscode-${name}.png`) }),
    async close() {
      await browser.close();
      const ended = new Promise((resolve) => server.on("exit", resolve));
      process.kill(-server.pid, "SIGKILL");
      await ended;
      fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
