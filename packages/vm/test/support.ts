import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { atom, binaryOfText, bytesOf, charlistOf, decodeUtf8, formatTerm, listOf, NIL } from '@beamscope/term';
import { Cell, History, Node, PACKED_OTP_ROOT, Packs, VirtualDisk } from '../src/index.ts';

const built = (name) => readFileSync(new URL(`../../../public/otp/${name}`, import.meta.url));
const readPack = (name) => new Uint8Array(gunzipSync(built(name)));

export const show = (term) => formatTerm(term, { strings: true });

/** A booted node on the built packs, whose clock moves only when there is nothing to run. */
export class TestNode {
  output = '';

  /** `prepare` gets the node before it boots. */
  constructor({ release = 27, prepare = () => {}, screen, history = new History(), network, ...options } = {}) {
    this.history = history;
    this.time = new Cell(this.history, 0);
    const clock = { startedAt: 1_700_000_000_000, now: () => this.time.value, utcOffset: () => 0 };
    this.disk = new VirtualDisk(this.history, clock, '/work');
    new Packs(readPack(JSON.parse(built('releases.json')).bootPacks[release]), readPack).mountOn(this.disk);
    const host = {
      clock,
      files: this.disk,
      network,
      streams: { write: (_stream, bytes) => (this.output += decodeUtf8(bytes) ?? ''), startReading() {}, screen },
      environment: { LANG: 'C.UTF-8' },
      hostname: 'localhost',
      osPid: 1,
      randomBytes: (count) => new Uint8Array(count),
    };
    this.node = new Node({
      host,
      history: this.history,
      root: PACKED_OTP_ROOT,
      arguments: ['-noshell', '-noinput'],
      ...options,
    });
    prepare(this.node);
    this.node.boot();
    this.settle();
  }

  /** Runs until only timers are left. */
  settle() {
    while (this.node.runSlice() === 'ran');
  }

  /** Runs one slice, or else moves the clock to the next timer. */
  tick() {
    const outcome = this.node.runSlice();
    if (outcome === 'halted') throw new Error(`The node halted: ${this.node.halt.value.slogan} ${this.output}`);
    if (outcome !== 'idle') return;
    if (!(this.node.timers.nextDeadline < 3600e9)) throw new Error(`The node is stuck: ${this.output}`);
    this.time.value = Math.max(this.time.value, this.node.timers.nextDeadline);
  }

  runUntil(condition) {
    while (!condition()) this.tick();
  }

  /** Calls a function in a new process, whose exit reason is then `{'EXIT', Reason}` or the value. */
  start(module, name, ...callArguments) {
    const call = [
      atom('call'),
      1,
      [atom('atom'), 1, atom('apply')],
      listOf(['M', 'F', 'A'].map((variable) => [atom('var'), 1, atom(variable)])),
    ];
    const exit = [atom('call'), 1, [atom('atom'), 1, atom('exit')], listOf([[atom('catch'), 1, call]])];
    const bindings = listOf([
      [atom('A'), listOf(callArguments)],
      [atom('F'), atom(name)],
      [atom('M'), atom(module)],
    ]);
    return this.node.spawn(atom('erl_eval'), atom('expr'), [exit, bindings]);
  }

  finish(process) {
    this.runUntil(() => !process.isAlive);
    return process.exitReason;
  }

  call(module, name, ...callArguments) {
    return this.finish(this.start(module, name, ...callArguments));
  }

  parse(text) {
    return this.call('erl_parse', 'parse_exprs', this.call('erl_scan', 'string', charlistOf(`${text} .`))[1])[1];
  }

  /** The value of expressions, printed. */
  evaluate(text) {
    const outcome = this.call('erl_eval', 'exprs', this.parse(text), NIL);
    return show(outcome[0] === atom('value') ? outcome[1] : outcome);
  }

  /** The bytes of a module, compiled with its debug information. */
  compile(source) {
    const path = charlistOf(`${/-module\((\w+)\)/.exec(source)[1]}.erl`);
    this.call('file', 'write_file', path, binaryOfText(source));
    const outcome = this.call('compile', 'file', path, listOf(['binary', 'debug_info', 'return_errors'].map(atom)));
    if (outcome[0] !== atom('ok')) throw new Error(show(outcome));
    return bytesOf(outcome[2]);
  }
}

/** A small generator of whole numbers below a bound, for the fuzzers. */
export function seeded(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}
