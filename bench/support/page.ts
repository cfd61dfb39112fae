// Drives the built page in Chromium by its accessible names. Times are taken inside the page, by the host's clock.
import { spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { chromium, type Locator, type Page } from '@playwright/test';
import { buildPage } from '../../scripts/steps.ts';
import { findChromium } from '../../scripts/support/browsers.ts';
import { ScriptError } from '../../scripts/support/commands.ts';
import { beamscopeCommand } from '../../scripts/support/places.ts';
import { compile, scratchFolder } from './nodes.ts';

const TIME_LIMIT_MS = 120_000;

/** Gives a page that has not been to the address yet. */
export async function withPage<Result>(use: (page: Page, address: string) => Promise<Result>): Promise<Result> {
  buildPage();
  const server = spawn(process.execPath, [beamscopeCommand, '--no-open', '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const address = await new Promise<string>((resolve, reject) => {
      server.stdout.on('data', (text) => /http:\S+/.exec(text)?.map(resolve));
      server.on('exit', () => reject(new ScriptError('The server of the page did not start.')));
    });
    const browser = await chromium.launch({ executablePath: findChromium() });
    try {
      const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
      page.setDefaultTimeout(TIME_LIMIT_MS);
      // tsx names each function with a helper, also those that are sent to the page.
      await page.addInitScript('globalThis.__name = (value) => value');
      return await use(page, address);
    } finally {
      await browser.close();
    }
  } finally {
    server.kill();
  }
}

export class Workbench {
  readonly attach: Locator;
  private commandCount = 0;

  constructor(readonly page: Page) {
    this.attach = page.getByRole('region', { name: /^Attach Process </ });
  }

  /** The page debugs a module that has debug information, and runs any other as it was compiled. */
  async open(sources: readonly string[], how: 'debugged' | 'compiled'): Promise<void> {
    const folder = join(scratchFolder, how);
    mkdirSync(folder, { recursive: true });
    compile(sources, folder, how === 'debugged' ? ['+debug_info'] : []);
    const modules = sources.map((source) => basename(source, '.erl'));
    await this.page.getByLabel('Open files').setInputFiles(modules.map((module) => join(folder, `${module}.beam`)));
    await this.page.getByRole('region', { name: 'Monitor' }).getByText(modules[0], { exact: true }).first().waitFor();
  }

  async enter(command: string): Promise<void> {
    const input = this.page.getByRole('textbox', { name: 'Shell input' });
    await input.fill(command);
    await input.press('Enter');
  }

  /** The milliseconds from Enter until the shell shows that the expression has ended. */
  async time(expression: string): Promise<number> {
    const count = ++this.commandCount;
    const output = this.page.getByRole('log', { name: 'Shell output' });
    return timeUntil(output, 'keydown', `{ended,${count}}`, () => this.enter(`${expression}, {ended, ${count}}.`));
  }

  async addBreakpoint(module: string, line: number, condition = ''): Promise<void> {
    await this.page.getByRole('region', { name: 'Monitor' }).getByRole('button', { name: 'Add breakpoint' }).click();
    const dialog = this.page.getByRole('dialog', { name: 'Breakpoint' });
    await dialog.getByLabel('Module').fill(module);
    await dialog.getByLabel('Line').fill(String(line));
    await dialog.getByLabel('Condition').fill(condition);
    await dialog.getByRole('button', { name: 'Set' }).click();
    await dialog.waitFor({ state: 'hidden' });
  }
}

/** The milliseconds from the event that `act` causes until the element has been painted with the text in it, and its editor with the arrow at `line`. */
export async function timeUntil(
  element: Locator,
  eventType: 'click' | 'keydown',
  text: string,
  act: () => Promise<void>,
  line?: number,
): Promise<number> {
  const watch = await element.evaluateHandle(
    (watched, [type, wanted, limit, wantedLine]) => {
      let start = Number.NaN;
      addEventListener(
        type,
        (event) => {
          start = event.timeStamp;
        },
        { capture: true, once: true },
      );
      const elapsed = new Promise<number>((resolve, reject) => {
        setTimeout(
          () => reject(new Error(`The page never showed ${wanted}, but: ${watched.textContent?.slice(-500)}`)),
          limit,
        );
        const observer = new MutationObserver((records) => {
          const markedLine = watched.querySelector('.arrow-stopped')?.parentElement?.textContent;
          if (!watched.textContent?.includes(wanted) || (wantedLine && Number(markedLine) !== wantedLine)) return;
          observer.disconnect();
          // A task that is queued in a frame runs after that frame's painting.
          // The editor draws within a frame, and the rest between two.
          const finish = () => setTimeout(() => resolve(performance.now() - start));
          if (records.some(({ target }) => target.parentElement?.closest('.monaco-editor')) && wantedLine) finish();
          else requestAnimationFrame(finish);
        });
        observer.observe(watched, { subtree: true, childList: true, characterData: true });
      });
      return { elapsed };
    },
    [eventType, text, TIME_LIMIT_MS, line] as const,
  );
  await act();
  return watch.evaluate(({ elapsed }) => elapsed);
}
