// Uses pages in headless Chromium. `cargo test explain -- --ignored` runs this, with the command in NEATS.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, afterEach, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const project = fileURLToPath(new URL("../../..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "neats-"));
const executablePath = process.env.CHROMIUM ?? process.env.PATH.split(delimiter).map((path) => join(path, "chromium")).find(existsSync);
assert.ok(executablePath, "put chromium on PATH, or name it in CHROMIUM");
const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
const browser = await chromium.launch({ executablePath, args });
const page = await browser.newPage({ viewport: { width: 1600, height: 900 } });

const mishaps = [];
page.on("pageerror", (error) => mishaps.push(error.stack));
page.on("console", (message) => mishaps.push(message.text()));
page.on("request", (request) => request.isNavigationRequest() || mishaps.push(request.url()));
afterEach(() => assert.deepEqual(mishaps.splice(0), []));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

async function open(grammar, input) {
  const file = join(folder, "page.html");
  execFileSync(process.env.NEATS, ["explain", grammar, "-o", file], { cwd: project, input, stdio: "pipe" });
  await page.goto(pathToFileURL(file).href);
}

const textsOf = (selector) => page.locator(selector).allTextContents();
const textOf = async (selector) => (await textsOf(selector)).join("");
const listed = (heading) => textsOf(`[aria-label="${heading}"] .entry code`);
const row = (label, value) => page.locator(".row", { has: page.locator(`.label:text-is("${label}")`) }).filter({ has: page.locator(`.worth:text-is("${value}")`) });

async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

const BINARY = "languages/binary/binary.eag";
const PASCAL = "languages/pascal/ir.eag";

test("an attribute of an accepted input shows its value, its rule and what it needs", async () => {
  await open(BINARY, "1101.01");
  assert.equal(await textOf("#verdict"), "Accepted");
  await row("↑ value", "13.0").click();
  assert.equal(await textOf("#details h2"), "↑value of ⟨bits⟩ at 1:1");
  assert.equal(await textOf("#value"), "13.0");
  assert.equal(await textOf("#details mark.made"), "HIGH + LOW");
  assert.deepEqual(await listed("Needs"), ["HIGH = 12.0", "LOW = 1.0"]);
  assert.deepEqual(await listed("Needed by"), ["value = 13.25"]);
  assert.deepEqual(await textsOf(".row.need .worth"), ["12.0", "1.0"]);
  assert.equal(await page.locator(".arrow.need").count(), 2);
  assert.equal(await textOf("#source .lit"), "1101");

  await page.locator(".row.unneeded").first().click();
  assert.equal(await textOf("#value"), "not computed");
  assert.deepEqual(await listed("Would need"), ["LENGTH: not computed"]);

  await row("↑ value", "0.25").last().click();
  await press("3");
  assert.deepEqual(await textsOf(".row .worth"), ["0.25", "-2", "2", "1"]);
});

test("a rejected input opens at the failed constraint, and its attributes can be chosen", async () => {
  await open(PASCAL, "var n: integer; b: boolean;\nbegin n := b; m := 1 end.");
  assert.equal(await textOf("#verdict"), "Rejected: 2 errors");
  assert.equal(await textOf(".row.chosen.failed .label"), "✗ same TYPE");
  assert.match(await textOf("#details .message"), /the variable is of type integer/);
  await page.locator(".row.need", { hasText: "boolean" }).click();
  assert.equal(await textOf("#details h2"), "↑Type of ⟨expression⟩ at 2:12");
  assert.equal(await textOf("#value"), "boolean");
  assert.deepEqual(await listed("Needed by"), ["same TYPE"]);

  await page.locator("#errors button").last().click();
  assert.equal(await textOf("#details mark.made.failed"), "ENV[NAME].mode");
  assert.equal(await textOf("#source .lit"), "m");
});

test("an output line shows the source behind it, and a phrase its output", async () => {
  await open("languages/ab/code.eag", "x = 2, y = 3, z = 4: (x + y) * z");
  await page.getByRole("group", { name: "Output." }).getByText("ADD b 1").click();
  assert.equal(await textOf("#source .lit"), "x + y");
  assert.equal(await textOf(".card.chosen .title"), "ADD b 1");
  assert.deepEqual(await listed("Needs"), ["REG = b", "H2 = 1"]);
  await page.locator("#details h2 button").click();
  assert.equal(await textOf("#output .near"), "LOAD a -2\nSTORE a 1\nLOAD b -1\nADD b 1\n");
});

test("the keyboard steps through the evaluation, moves, folds and changes the theme", async () => {
  await open(BINARY, "11");
  await press("n", "n", "n", "n");
  assert.equal(await textOf("#step"), "Step 4 of 9");
  assert.deepEqual(await textsOf(".row:not(.later) .worth"), ["0", "1", "1", "2.0"]);
  await press("p");
  assert.equal(await textOf("#details h2"), "↓scale of ⟨bit⟩ at 1:1");

  await press("Escape");
  await page.locator("#canvas").focus();
  await press("ArrowDown", "ArrowDown");
  assert.equal(await textOf("#spoken"), "↑value of ⟨number⟩ at 1:1. 3.0");
  await press("ArrowDown", "Enter");
  assert.deepEqual(await textsOf(".card .title"), ["⟨number⟩", "⟨bits⟩"]);

  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await paper();
  await press("t");
  assert.notEqual(await paper(), light);
});

test("a cycle and a reading that lost are drawn", async () => {
  await open("tests/cases/by-need/grammar.eag", "both");
  assert.equal(await page.locator(".arrow.cycle").count(), 4);

  await open("tests/cases/ambiguous/grammar.eag", "a(x) where array a scalar x");
  await page.locator(".row.reading").click();
  await page.locator('[aria-label="Readings that lost"] .entry').click();
  assert.equal(await textOf(".card.lost .row.chosen .label"), "✗ ENV[N] == function");
  assert.equal(await textOf("#details .message"), "expected function, found array");
});

test("a program of 500 lines is drawn a part at a time, and any token can be reached", async () => {
  const statements = Array.from({ length: 500 }, (_, line) => `x := x + ${1000 + line}`);
  await open(PASCAL, `var x: integer; begin\n${statements.join(";\n")}\nend.`);
  for (const number of ["1000", "1250", "1499"]) {
    await page.locator("#source").getByText(number).click();
    assert.equal(await textOf(".card.chosen .worth"), number);
    assert.ok((await page.locator(".card").count()) < 130);
  }
  await page.locator("#trail button").first().click();
  assert.equal((await textsOf(".card .title"))[0], "⟨program⟩");
});

test("what users write stays text", async () => {
  const markup = "</script><!--<img/src=x/onerror=alert(1)>é𝄞";
  const grammar = join(folder, "<img>.eag");
  writeFileSync(grammar, `token <w ^Text> = r"\\S+"; skip r" "; <s> ::= <w ^_> <w ^W> where W == "${markup}!" otherwise "{W}";`);
  await open(grammar, `é𝄞 ${markup}`);
  assert.equal(await textOf("#source .lit"), markup);
  assert.equal(await textOf("#details mark.made"), `W == "${markup}!"`);
  assert.ok((await textOf("#errors")).endsWith(markup));
  assert.equal(await page.locator("img").count(), 0);
});

test("an input without a tree still shows its errors", async () => {
  await open(BINARY, "1 x\n".repeat(200));
  assert.match(await textOf("#canvas"), /no tree/);
  await page.locator("#errors button").nth(1).click();
  await press("n", "2", "0", "Escape");
  assert.equal(await textOf("#verdict"), "Rejected: 100 errors");
  assert.equal(await textOf("#source .wrong"), "x".repeat(100));
});
