// Installs composenv.vsix in VS Code, uses it in a real browser, and takes the picture for the docs.
// Usage: node try.mjs CODE_SERVER [PICTURE]. It needs code-server, chromium, and the right to make a network namespace.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const script = fileURLToPath(import.meta.url);
const here = dirname(script);
const [codeServer, picture] = process.argv.slice(2).map((path) => resolve(path));

// code-server sends telemetry whatever its flags say, so all of this runs with nothing but loopback.
if (!process.env.COMPOSENV_OFFLINE) {
  const inner = [
    "--net",
    "--mount",
    "sh",
    "-c",
    'ip link set lo up && mount -t tmpfs none /srv && exec "$@"',
    "sh",
    process.execPath,
    script,
    ...process.argv.slice(2),
  ];
  process.exit(
    spawnSync("unshare", inner, { stdio: "inherit", env: { ...process.env, COMPOSENV_OFFLINE: "1" } }).status ?? 1,
  );
}

const scratch = mkdtempSync(join(tmpdir(), "composenv-vscode-"));
// The picture shows the project's path. This folder exists only in the namespace.
const project = "/srv/shop";
cpSync(join(here, "../../fixtures/shop"), project, { recursive: true });
const SERVICE = "services:\n  job:\n    image: example.com/job:${TAG}\n";
const MORE = {
  ".composenv.yaml": "version: 1\nenv_sets:\n  dev: {}\n  prod: {env_files: [.env.prod]}\n",
  "jobs/.composenv.yaml": `version: 1
assume: [TAG]
env_sets:
  dev: {files: [mail.yaml], env_files: [shared.vars]}
  prod: {files: [mail.yaml], env_files: [shared.vars, live.vars]}
  backup: {files: [backup.yaml], env_files: [shared.vars]}
`,
  "jobs/mail.yaml": `${SERVICE}    volumes: ["\${HOME}/.ssh:/root/.ssh"]\n    hostname: \${ZONE}\n    user: \${WHO}\n`,
  "jobs/backup.yaml": SERVICE,
  "jobs/shared.vars": "TAG=1\nZONE=z${TAG}\n",
  "jobs/live.vars": "WHO=root\n",
  "jobs/Makefile": "up:\n\tTAG=2 docker compose -f mail.yaml --env-file shared.vars up\n",
  "jobs/zone.sh": "export ZONE=eu\n",
};
mkdirSync(join(project, "jobs"));
for (const [name, text] of Object.entries(MORE)) writeFileSync(join(project, name), text);
mkdirSync(join(scratch, "data/User"), { recursive: true });
const settings = {
  "workbench.startupEditor": "none",
  "editor.minimap.enabled": false,
  "chat.disableAIFeatures": true,
  "files.autoSave": "off",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
};
writeFileSync(join(scratch, "data/User/settings.json"), JSON.stringify(settings));
mkdirSync(join(scratch, "data/Machine"));
const configure = (values) => writeFileSync(join(scratch, "data/Machine/settings.json"), JSON.stringify(values));
configure({});

const env = { PATH: `${dirname(codeServer)}:${process.env.PATH}`, HOME: scratch };
const flags = ["--user-data-dir", join(scratch, "data")];
execFileSync(codeServer, [...flags, "--install-extension", join(here, "composenv.vsix"), "--force"], { env });
const server = spawn(codeServer, [...flags, "--auth", "none", "--bind-addr", "127.0.0.1:8123", "--disable-telemetry"], {
  env,
  detached: true,
  stdio: "ignore",
});
const browser = await chromium.launch({ executablePath: "/usr/bin/chromium", args: ["--no-sandbox"] });
const page = await browser.newPage({ viewport: { width: 1280, height: 640 } });

async function step(name, work) {
  await work();
  console.log(`ok: ${name}`);
}
const seen = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
async function command(title) {
  await page.keyboard.press("F1");
  await page.keyboard.type(title);
  await seen(".quick-input-list .monaco-list-row.focused", title.split(": ").at(-1));
  await page.keyboard.press("Enter");
}
const gone = (selector) => page.locator(selector).first().waitFor({ state: "detached" });
const status = (text) => seen('[id="composenv.composenv.composenv.envSet"]', new RegExp(`^\\s*${text}\\s*$`));
const [HERE, BESIDE] = [".editor-group-container.active", ".editor-group-container:not(.active)"];
const textOf = (name) => readFileSync(join(project, name), "utf8");

/** Opens a file, or puts the cursor at NAME:LINE:COLUMN. */
async function open(place) {
  const name = place.replace(/:.*/, "");
  await page.keyboard.press("Control+P");
  await seen(".quick-input-list .monaco-list-row");
  await page.locator(".quick-input-box input").fill(`${project}/${place}`);
  await seen(".quick-input-list .monaco-list-row.focused .highlight", basename(name));
  await page.keyboard.press("Enter");
  await seen(`${HERE} .tab.active`, basename(name));
}
async function choose(envSet) {
  await page.locator('[id="composenv.composenv.composenv.envSet"]').click();
  await page.locator(".quick-input-list .monaco-list-row", { hasText: envSet }).click();
}
async function quickFix(title) {
  await page.keyboard.press("Control+.");
  await seen(".action-widget .monaco-list-row", title);
  const titles = await page.locator(".action-widget .monaco-list-row.action").allInnerTexts();
  assert.equal(new Set(titles).size, titles.length);
  for (const _ of titles.slice(
    0,
    titles.findIndex((one) => one.includes(title)),
  ))
    await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
}
async function saved(name, pattern) {
  for (let tries = 0; tries < 20 && !pattern.test(textOf(name)); tries++) {
    await command("File: Save All Files");
    await sleep(500);
  }
  assert.match(textOf(name), pattern);
}

try {
  for (let tries = 0; tries < 60 && !(await fetch("http://127.0.0.1:8123/healthz").catch(() => false)); tries++)
    await sleep(500);
  await page.goto(`http://127.0.0.1:8123/?folder=${project}`);
  await page.locator(".explorer-item", { hasText: /^compose\.yaml$/ }).dblclick();
  await step("at first all env sets are shown, with the value and the errors of each", async () => {
    await status("all env sets");
    await seen(".view-line", /16\s\(dev\)\s\|\s17\s\(prod\)/);
    await seen(".squiggly-error");
  });
  await step("the status bar switches the values and the errors", async () => {
    await choose("dev");
    await status("dev");
    await gone(".squiggly-error");
    await seen(".view-line", /POSTGRES_TAG\}\s*=\s16\W*$/);
    await choose("prod");
    await status("prod");
    await seen(".squiggly-error");
  });
  await step("the resolved file opens beside it, masked, and its tab names the project and the env set", async () => {
    await command("View: Toggle Primary Side Bar Visibility");
    await command("composenv: Open Resolved File to the Side");
    await seen(`${BESIDE} .view-line`, /\*{8}/);
    await seen(`${BESIDE} .tab`, "shop · prod (resolved)");
  });
  await step("it follows the typing", async () => {
    await page.locator(`${HERE} .view-line`).first().click();
    await page.keyboard.press("Control+Home");
    await page.keyboard.insertText("name: typed-by-hand\n");
    await seen(`${BESIDE} .view-line`, /name:\styped-by-hand$/);
    await command("File: Revert File");
    await seen(`${BESIDE} .view-line`, /name:\sshop/);
  });
  await step("a hover names the line", async () => {
    await open("compose.yaml:20:25");
    await command("Show or Focus Hover");
    await seen(".monaco-hover", "In each env set");
    assert.match(await page.locator(".monaco-hover", { hasText: "In each env set" }).innerText(), /\.env\.prod:\d/);
    await sleep(1000);
    if (picture) await page.screenshot({ path: picture });
    await page.keyboard.press("Escape");
  });
  await step("secrets show only while the setting is there", async () => {
    configure({ "composenv.showSecrets": true });
    await seen(`${BESIDE} .view-line`, /POSTGRES_PASSWORD:\snot-a-real-secret/);
    configure({});
    await seen(`${BESIDE} .view-line`, /POSTGRES_PASSWORD:\s'\*{8}/);
  });
  await step("the status bar and the picker work while the resolved file has the focus", async () => {
    await page.locator(`${BESIDE} .view-line`).first().click();
    await status("prod");
    await choose("all env sets");
    await status("dev, of all env sets");
    await seen(`${HERE} .tab.active`, "shop · dev (resolved)");
    await seen(`${HERE} .view-line`, /LOG_LEVEL:\sdebug/);
    await choose("prod");
    await seen(`${HERE} .tab.active`, "shop · prod (resolved)");
    await gone(`${HERE} .tab:not(.active)`);
    await command("View: Close All Editors in Group");
  });
  await step("a typo is corrected in the env set that has it", async () => {
    await open("compose.yaml:16:22");
    await quickFix("Change MAIL_HOTS to MAIL_HOST in .env.prod");
    await saved(".env.prod", /^MAIL_HOST=mail/m);
  });
  await step("another project keeps its own choice", async () => {
    await open("jobs/mail.yaml");
    await status("all env sets");
  });
  await step("its resolved file shows no stand-in", async () => {
    await command("composenv: Open Resolved File to the Side");
    await seen(`${BESIDE} .view-line`, "${HOME}/.ssh:/root/.ssh");
    await command("View: Close Editors in Other Groups");
  });
  await step("a key is added for the env set that lacks it, and its value is typed there", async () => {
    await open("jobs/mail.yaml:6:14");
    await quickFix("Add WHO to jobs/shared.vars");
    await seen(`${HERE} .tab.active`, "shared.vars");
    await page.keyboard.insertText("me");
    await saved("jobs/shared.vars", /^WHO=me$/m);
  });
  await step("an env file of any name has hints", () => seen(`${HERE} .view-line`, /z\$\{TAG\}\s*=\s1/));
  await step("a rename names the script that it would cut off", async () => {
    await open("jobs/mail.yaml:5:18");
    await page.keyboard.press("F2");
    await seen(".monaco-editor-overlaymessage", "jobs/zone.sh:1");
  });
  await step("a rename follows every run, the settings and the Makefile", async () => {
    await open("jobs/mail.yaml:3:31");
    await page.keyboard.press("F2");
    await seen(".rename-box input:focus");
    await page.keyboard.type("VERSION\n");
    await seen(`${HERE} .view-line`, "${VERSION}");
    for (const name of ["mail.yaml", "backup.yaml", "shared.vars", "Makefile", ".composenv.yaml"]) {
      await saved(`jobs/${name}`, /VERSION/);
      assert.doesNotMatch(textOf(`jobs/${name}`), /TAG/);
    }
  });
  await step("the choice outlasts a reload", async () => {
    await page.reload();
    await page.locator(".tab", { hasText: "compose.yaml" }).click();
    await status("prod");
  });
} catch (error) {
  if (picture) await page.screenshot({ path: picture });
  throw error;
} finally {
  await browser.close();
  // Its wrapper leaves its child running, so the whole group is ended.
  process.kill(-server.pid, "SIGKILL");
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
