// What a user can do and see in the workbench. Everything waits on a condition, never for a length of time.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import type { FrameLocator, Locator, Page } from "playwright-core";
import type { Look } from "../../src/tones";
import { PATIENCE_MS, launch, setting, type Options, type Running } from "./launch";

/** How long one try waits, where a key or a pointer move can be lost to a redraw and is then repeated. */
export const TRY = { timeout: 5000 };

export function sample(name: string): string {
  return readFileSync(path.join("../../samples", name), "utf8");
}

/** Repeats a check, or an action that is safe to repeat, until it succeeds. */
export async function eventually<Value>(attempt: () => Promise<Value>): Promise<Value> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(200);
    }
  }
}

export async function shows(locator: Locator, expected: RegExp): Promise<void> {
  await eventually(async () => {
    assert.match((await locator.evaluateAll(textsOf)).join(" ").replace(/\s+/g, " ").trim(), expected);
  });
}

/** Declares the scenes of one story. They share a workbench, so those after a failure are skipped. */
export function story(options: Options): (name: string, play: (workbench: Workbench) => Promise<void>) => void {
  let running: Running | undefined;
  let failed = false;
  before(async () => {
    running = await launch(options);
  });
  after(() => running?.stop());
  return (name, play) => {
    test(name, async (context) => {
      assert(running, "the workbench did not start");
      if (failed) {
        context.skip("an earlier scene failed");
        return;
      }
      const workbench = new Workbench(running.page, running.folder);
      try {
        await play(workbench);
      } catch (error) {
        failed = true;
        const screenshot = await workbench
          .screenshot(`failed-${name.replace(/\W+/g, "-")}`)
          .catch(() => "none, as the browser does not answer");
        throw Object.assign(error instanceof Error ? error : new Error(String(error)), { screenshot });
      }
    });
  };
}

export class Workbench {
  readonly editor: Locator;
  readonly status: Locator;
  readonly notifications: Locator;
  readonly panel: FrameLocator;
  private readonly quickInput: Locator;

  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {
    this.editor = page.locator(".editor-instance .monaco-editor[data-uri]").first();
    this.status = page.locator('.statusbar-item[id="setspec.setspec.verdicts"]');
    this.notifications = page.locator(".notification-list-item-message");
    this.panel = page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
    this.quickInput = page.locator(".quick-input-box input");
  }

  async open(file: string): Promise<void> {
    await this.page.locator(".monaco-workbench .statusbar-item").first().waitFor();
    await this.pick(file, file);
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${file}"] .view-line`).first().waitFor();
  }

  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  /** Types into Quick Open and takes the entry with that label. */
  private async pick(query: string, label: string): Promise<void> {
    const entry = this.page.locator(".quick-input-list .label-name").getByText(label, { exact: true }).first();
    await eventually(async () => {
      await this.page.keyboard.press("F1");
      await this.quickInput.fill(query, TRY);
      await entry.waitFor(TRY);
    });
    await entry.click();
  }

  async choose(label: string): Promise<void> {
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().click();
  }

  async answer(text: string): Promise<void> {
    await this.quickInput.fill(text);
    await this.quickInput.press("Enter");
  }

  async theme(name: string, kind: "vs" | "vs-dark"): Promise<void> {
    await this.command("Preferences: Color Theme");
    await this.page.getByPlaceholder(/Select Color Theme/).fill(name);
    await this.choose(name);
    await this.page.locator(`.monaco-workbench.${kind}`).waitFor();
    await this.page.mouse.move(0, 0);
  }

  /** Selects the first occurrence of the text, and scrolls to it. */
  async select(text: string): Promise<void> {
    await this.command("View: Focus First Editor Group");
    await this.page.locator(".editor-instance .monaco-editor.focused").waitFor();
    await this.press("Control+Home", "Control+F");
    await this.editor.locator(".find-widget.visible .find-part textarea").fill(text);
    await shows(this.editor.locator(".find-widget .matchesCount"), /^1 of/);
    await this.press("Escape");
    await this.editor.locator(".find-widget.visible").waitFor({ state: "hidden" });
    await this.editor.locator(":is(.native-edit-context, .inputarea):focus").waitFor({ state: "attached" });
  }

  async replace(text: string, replacement: string): Promise<void> {
    await this.select(text);
    await this.page.keyboard.insertText(replacement);
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async save(): Promise<void> {
    await this.page.locator(".tab.active.dirty").waitFor();
    await this.press("Control+S");
    await this.page.locator(".tab.active.dirty").waitFor({ state: "detached" });
  }

  async fileMatches(file: string, expected: RegExp): Promise<void> {
    await eventually(async () => {
      assert.match(await readFile(path.join(this.folder, file), "utf8"), expected);
    });
  }

  line(text: string): Locator {
    return this.editor.locator(".view-line", { hasText: text }).first();
  }

  lens(text: string | RegExp): Locator {
    return this.editor.locator(".codelens-decoration a", { hasText: text }).first();
  }

  /** A click is lost if the lenses are redrawn in the middle of it, so it is repeated until `effect` is seen. */
  async clickLens(lens: Locator, effect: Locator): Promise<void> {
    await lens.waitFor();
    await eventually(async () => {
      if (await effect.isVisible()) return;
      if (await lens.isVisible()) await lens.click(TRY);
      await effect.waitFor({ timeout: 4 * TRY.timeout });
    });
  }

  /** Points at a word of a line in view, until a hover with the expected text shows. */
  async hover(line: string, word: string, expected: RegExp): Promise<Locator> {
    const hover = this.page.locator(".monaco-hover:not(.hidden)", { hasText: expected });
    await eventually(async () => {
      await this.page.mouse.move(0, 0);
      const { x, y } = await this.line(line).evaluate(centreOfWord, word, TRY);
      await this.page.mouse.move(x - 2, y);
      await this.page.mouse.move(x, y);
      await hover.waitFor(TRY);
    });
    return hover;
  }

  async dismissHover(): Promise<void> {
    await this.page.mouse.move(0, 0);
    await this.press("Escape");
  }

  /** Waits for the gutter beside a line in view to hold this mark and no other. */
  async marked(line: string, ...tones: Look[]): Promise<void> {
    await eventually(async () => {
      const box = await this.line(line).boundingBox(TRY);
      const marks = await this.editor
        .locator(".glyph-margin-widgets [class*=TextEditorDecorationType]")
        .evaluateAll((elements) =>
          elements.map((element) => ({
            y: element.getBoundingClientRect().y,
            image: getComputedStyle(element).backgroundImage,
          })),
        );
      const beside = marks.filter(({ y }) => box && Math.abs(y - box.y) < box.height / 2);
      assert.deepEqual(
        beside.map(({ image }) => /(\w+)\.svg/.exec(decodeURIComponent(image))?.[1]),
        tones,
      );
    });
  }

  /** Returns the file's path. */
  async screenshot(name: string): Promise<string> {
    const file = path.join(setting("SETSPEC_SCREENSHOTS"), `${name}.png`);
    await this.page.screenshot({ path: file });
    return file;
  }
}

/** Runs in the page. */
function textsOf(elements: Element[]): string[] {
  return elements.map((element) => (element instanceof HTMLElement ? element.innerText : element.textContent));
}

/** Runs in the page. */
function centreOfWord(line: Element, word: string): { x: number; y: number } {
  let offset = line.textContent.indexOf(word) + Math.floor(word.length / 2);
  const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
  for (let node = texts.nextNode(); node instanceof Text; node = texts.nextNode()) {
    if (offset < node.length) {
      const letter = new Range();
      letter.setStart(node, offset);
      letter.setEnd(node, offset + 1);
      const { x, y, width, height } = letter.getBoundingClientRect();
      return { x: x + width / 2, y: y + height / 2 };
    }
    offset -= node.length;
  }
  throw new Error(`"${word}" is not in the line`);
}

/** Runs in the page. It counts what the hover's own scrolling box cuts off, and what the window does. */
export function shareInView(element: Element): Promise<number> {
  return new Promise((resolve) => {
    const observer = new IntersectionObserver(([entry]) => {
      observer.disconnect();
      resolve(entry && entry.boundingClientRect.height > 0 ? entry.intersectionRatio : 0);
    });
    observer.observe(element);
  });
}
