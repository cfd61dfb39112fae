import type { Code } from '../generate/flow.ts';
import { Block } from '../generate/flow.ts';
import { RULES } from '../translate/index.ts';
import { Translator } from '../translate/translator.ts';
import type { Lowering } from './lowering.ts';
import type { Action, Registers, Step } from './steps.ts';

/** Enough for the BIFs that an instruction may call, none of which calls back. */
const ROOM = 1000;

/** Translates one instruction that can neither call nor wait, to work on the interpreter's registers. */
class Fragment extends Translator {
  /** Where the instruction goes if it fails. */
  failure: Step | undefined = undefined;

  constructor(private readonly lowering: Lowering) {
    super(lowering.program);
  }

  toAction(): Action {
    this.moveTo(this.lowering);
    if (this.translateNext(RULES)) this.emit`return true;`;
    // An instruction may take those that follow it along.
    this.lowering.reader.position = this.reader.position;
    const run = this.generatePart<(room: number, registers: Registers) => boolean>(['r' as Code]);
    return (registers) => run(ROOM, registers);
  }

  override variable(family: string, index: number): Code {
    if (family === 'x') return `r[${index}]` as Code;
    return `r[${index + (family === 'y' ? this.program.firstY : this.program.registerCount)}]` as Code;
  }

  override blockAt(label: number): Block {
    this.failure = this.lowering.stepAt(label);
    const block = new Block();
    block.steps.push(this.js`return false;`);
    return block;
  }

  override unwind(): Code {
    this.failure ??= this.lowering.raising();
    return this.js`return false;`;
  }

  get isOver(): boolean {
    return this.isPathOver;
  }
}

/** The interpreter knows only the common instructions. The rest have one definition, the translator's. */
export function lowerByTranslating(code: Lowering): void {
  const fragment = new Fragment(code);
  const step = code.act(fragment.toAction(), fragment.failure);
  if (fragment.isOver) code.end(step);
}
