import { atom, EMPTY_MAP, type Term, type TermMap } from '@beamscope/term';
import { type History, Versioned } from './state/history.ts';

/** What `erlang:system_flag/2` and the emulator's flags set. */
export class Settings extends Versioned {
  backtraceDepth = 8;
  /** Where the runtime reports a process that crashed. */
  systemLogger: Term = atom('logger');
  /** The flags that can be set and read back, but that tune nothing here. */
  tuning: TermMap = EMPTY_MAP;

  constructor(
    history: History,
    readonly processLimit: number,
  ) {
    super(history);
  }
}
