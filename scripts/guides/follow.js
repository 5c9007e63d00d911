// Takes a guide's steps in a shell, and compares what they print with what the guide shows.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isShown } from './steps.js';

const LONGEST_STEP_MS = 300_000;
const LONGEST_WAIT_MS = 60_000;
/** npm keeps quiet, and `npx` never fetches a command that is missing. */
const NPM = { yes: 'false', audit: 'false', fund: 'false', prefer_offline: 'true', update_notifier: 'false' };
const ENV = {
  ...process.env,
  ...Object.fromEntries(Object.entries(NPM).map(([name, value]) => [`npm_config_${name}`, value])),
};

/** Commands in a process group of their own, which gets signals as a terminal's foreground job does. */
class Terminal {
  output = '';
  folder = '';
  ended = false;

  constructor(commands, cwd) {
    this.commands = commands;
    // The trap makes the shell outlive Ctrl-C, and so report how its command ended.
    const script = `set -e; exec 2>&1; trap : INT\n${commands}\npwd >&3`;
    const stdio = ['ignore', 'pipe', 'ignore', 'pipe'];
    this.shell = spawn('bash', ['-c', script], { cwd, env: ENV, stdio, detached: true });
    this.shell.stdout.setEncoding('utf8').on('data', (text) => (this.output += text));
    this.shell.stdio[3].setEncoding('utf8').on('data', (text) => (this.folder += text.trim()));
    const timer = setTimeout(() => this.signal('SIGKILL'), LONGEST_STEP_MS);
    this.status = once(this.shell, 'close').then(([code]) => {
      clearTimeout(timer);
      this.ended = true;
      return code;
    });
  }

  signal(name) {
    if (!this.ended) process.kill(-this.shell.pid, name);
  }

  async expectEnd(succeeds) {
    const status = await this.status;
    assert.ok((status === 0) === succeeds, `${this.commands}ended with ${status}, and printed:\n${this.output}`);
  }

  async expectOutput(shown) {
    const deadline = Date.now() + LONGEST_WAIT_MS;
    while (!this.ended && Date.now() < deadline && !isShown(this.output, shown)) await sleep(20);
    assert.ok(isShown(this.output, shown), `${this.commands}printed:\n${this.output}but the guide shows:\n${shown}`);
    this.output = '';
  }
}

export async function follow(steps, start) {
  let cwd = start;
  let first;
  async function run({ commands, shown }, succeeds) {
    const terminal = new Terminal(commands, cwd);
    await terminal.expectEnd(succeeds);
    if (shown) await terminal.expectOutput(shown);
    cwd = terminal.folder || cwd;
  }
  const actions = {
    save: ({ name, text }) => writeFileSync(join(cwd, name), text),
    run: (step) => run(step, true),
    fails: (step) => run(step, false),
    'keeps-running'({ commands, shown }) {
      first = new Terminal(commands, cwd);
      return first.expectOutput(shown);
    },
    'first-terminal': ({ shown }) => first.expectOutput(shown),
    async interrupt() {
      assert.ok(!first.ended, `${first.commands}ended by itself, and printed:\n${first.output}`);
      first.signal('SIGINT');
      // npx ends with the signal, however its command does.
      assert.ok([0, 130].includes(await first.status), `${first.commands}did not end well:\n${first.output}`);
      await first.expectOutput('');
    },
  };
  try {
    for (const step of steps) await actions[step.kind](step);
  } finally {
    first?.signal('SIGKILL');
  }
}
