// The built .vsix in the real workbench.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import test from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { openWorkbench } from "./workbench.mjs";

const fan = `//! Blows particles away from a point.

@require linear_motion
/// Where the fan stands.
@param vec2 position = vec2(0.0)
@param vec4 glow = vec4(1.0, 0.5, 0.2, 1.0) @color

vec2 away = particle.position - position;
float push = smoothstep(200.0, 0.0, length(away));
velocity += normalize(away) * push * glow.a * dt;
`;

async function until(what, holds) {
  for (let tries = 0; !(await holds()); tries++) {
    assert.ok(tries < 600, `timed out waiting for ${what}`);
    await pause(100);
  }
}

const hasPreviewWindow = () => spawnSync("xdotool", ["search", "--name", "Grain preview"]).status === 0;

test("a user's first minutes", async (t) => {
  const files = { "fan.affector": fan, "dots.vsh": "gl_Position = vec4(position, 0.0, 1.0);", "plain.vsh": "#version 120\nvoid main() {}" };
  const workbench = await openWorkbench({ files, open: "fan.affector", settings: { "workbench.colorTheme": "Default Dark Modern" } });
  t.after(workbench.close);
  const { page, run, goTo, screenshot } = workbench;
  const line = (text) => page.locator(".view-line", { hasText: text }).first();
  const word = (inLine, text) => line(inLine).locator("span span", { hasText: new RegExp(`^\\s*${text}\\s*$`) }).first();
  const colour = (locator) => locator.evaluate((element) => getComputedStyle(element).color);
  // Each step builds on the one before, so the first failure is the only one that tells anything.
  const step = (name, body) =>
    body().then(
      () => t.diagnostic(name),
      async (cause) => {
        await screenshot("failure");
        throw new Error(`not true: ${name}`, { cause });
      },
    );
  // A click that has to wait for a popup to go scrolls the editor, and lines out of sight leave the page.
  const putCursor = async (inLine, text) => {
    const row = fan.split("\n").findIndex((written) => written.includes(inLine));
    await goTo(row + 1, fan.split("\n")[row].indexOf(text) + 2);
  };

  await step("the squiggle is under the right word", async () => {
    const squiggle = page.locator(".squiggly-error");
    await squiggle.waitFor({ state: "attached" });
    await word("@param vec2", "position").waitFor();
    await until("the squiggle's place", async () => {
      const [marked, name] = [await squiggle.boundingBox(), await word("@param vec2", "position").boundingBox()];
      return marked && name && ["x", "y", "width"].every((side) => Math.abs(marked[side] - name[side]) < 4);
    });
  });

  await step("keywords, attributes, params and locals have their own colours", async () => {
    const words = [word("@require", "@require"), word("velocity +=", "velocity"), word("velocity +=", "glow"), word("velocity +=", "push")];
    await until("four colours", async () => new Set(await Promise.all(words.map(colour))).size === 4);
  });

  await step("hover explains an attribute, in a dark and a light theme", async () => {
    for (let round = 0; round < 2; round++) {
      const name = (await page.locator(".monaco-workbench.vs").count()) ? "dark" : "light";
      await run("Toggle between Light/Dark Themes");
      await page.locator(`.monaco-workbench.${name === "dark" ? "vs-dark" : "vs"}`).waitFor();
      await putCursor("velocity +=", "velocity");
      await run("Show or Focus Hover");
      const hover = page.locator(".monaco-hover:visible", { hasText: "Stored in" });
      await until("the hover", async () => /@attribute\svec2\svelocity[^]*How far it moves/.test(await hover.innerText()));
      await screenshot(`hover-${name}`);
      await page.keyboard.press("Escape");
    }
  });

  await step("the quick fix renames the param", async () => {
    await putCursor("@param vec2", "position");
    await page.keyboard.press("Control+.");
    await page.locator(".action-widget", { hasText: "Rename the param to" }).waitFor();
    await screenshot("fix");
    await page.keyboard.press("Enter");
    await line("particle.position - g_position").waitFor();
    await page.locator(".squiggly-error").waitFor({ state: "detached" });
  });

  await step("completion offers what is in reach", async () => {
    await page.keyboard.press("Control+End");
    await page.keyboard.type("life -= pu", { delay: 50 });
    const offer = page.locator(".suggest-widget .monaco-list-row.focused", { hasText: "push" });
    // On a busy machine the list does not always open by itself.
    await offer.waitFor({ timeout: 5000 }).catch(() => page.keyboard.press("Control+Space"));
    await offer.waitFor();
    await screenshot("completion");
    await page.keyboard.press("Enter");
    await page.keyboard.type(" * dt;");
    await line("life -= push * dt;").waitFor();
  });

  await step("comments toggle, and blocks indent", async () => {
    await page.keyboard.press("Control+/");
    await line("// life -= push").waitFor();
    await page.keyboard.type("\nif (push > 0.5) {\nlife = 0.0;");
    assert.match(await line("life = 0.0;").innerText(), /^\s{4}life/);
  });

  await step("the generated GLSL stands beside the source and follows it", async () => {
    await run("Grain: Show Generated GLSL");
    await line("#version 330 core").waitFor();
    await page.keyboard.type(" @");
    await line("Not up to date").waitFor();
    await page.keyboard.press("Backspace");
    await line("Not up to date").waitFor({ state: "detached" });
    await screenshot("glsl");
    await run("View: Close Editors in Other Groups");
  });

  await step("the preview opens from the title bar, the key and the lens, and stops", async () => {
    const ways = [
      () => page.locator(".editor-actions [aria-label^='Open Preview']").click(),
      async () => {
        await putCursor("vec2 away", "away");
        await page.keyboard.press("Control+K");
        await page.keyboard.press("v");
      },
      async () => {
        await goTo(1, 1);
        await page.locator(".codelens-decoration a", { hasText: /^Preview/ }).click();
      },
    ];
    for (const start of ways) {
      await start();
      await until("the window", hasPreviewWindow);
      await page.locator(".statusbar-item", { hasText: "preview running" }).first().click();
      await until("the window to go", () => !hasPreviewWindow());
    }
  });

  await step("only the Grain .vsh is claimed", async () => {
    for (const [name, text, mode] of [["dots.vsh", "gl_Position", "Grain Particles"], ["plain.vsh", "#version 120", "HLSL"]]) {
      await page.locator(".explorer-item", { hasText: name }).click();
      await line(text).waitFor();
      await page.locator("[id='status.editor.mode']", { hasText: mode }).waitFor();
    }
  });

  await step("a new effect is TOML, and has the server's features after a restart", async () => {
    await run("Grain: Restart Server");
    await run("Grain: New Effect");
    await page.locator(".quick-input-message", { hasText: "name of the effect" }).waitFor();
    await page.keyboard.press("Enter");
    await line("[[system]]").click();
    await page.locator("[id='status.editor.mode']", { hasText: "TOML" }).waitFor();
    await page.keyboard.press("Control+Home");
    await page.keyboard.type("sped = 1\n");
    await page.locator(".squiggly-error").waitFor({ state: "attached" });
  });

  await step("the build task is on offer", async () => {
    await run("Tasks: Run Build Task");
    await page.locator(".quick-input-list .monaco-list-row", { hasText: "grainc: check" }).waitFor();
  });
});

test("an untrusted workspace cannot choose the program", async (t) => {
  const files = {
    "a.affector": "life = nope;",
    "own/grain-lsp": '#!/bin/sh\ntouch "$0.ran"\n',
    ".vscode/settings.json": JSON.stringify({ "grainParticles.programsDirectory": "own" }),
  };
  const workbench = await openWorkbench({ files, open: "a.affector", trusted: false });
  t.after(workbench.close);
  await workbench.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).first().waitFor();
  await workbench.page.locator(".squiggly-error").waitFor({ state: "attached" });
  assert.ok(!fs.existsSync(`${workbench.folder}/own/grain-lsp.ran`));
});

test("a missing server is explained", async (t) => {
  const settings = { "grainParticles.programsDirectory": "/nowhere" };
  const workbench = await openWorkbench({ files: { "a.affector": "life -= dt;\n" }, open: "a.affector", settings });
  t.after(workbench.close);
  await workbench.page.locator(".notification-toast", { hasText: "cargo install" }).waitFor();
});
