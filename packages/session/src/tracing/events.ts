import type { Pid } from '@beamscope/term';
import type { Act } from '../history/acts.ts';
import { compareMoments, type Moment } from '../run/journal.ts';
import type { Run } from '../run/run.ts';

export interface Recorded {
  readonly id: number;
  readonly act: Act;
}

/** What records a run from outside. It hears the first run, and a replay only when that is made for it. */
export abstract class Recorder<Event extends Recorded> {
  events: Event[] = [];
  isInReplay = false;
  /** Rises whenever events have been taken away. */
  protected removalCount = 0;
  private readonly endings: (() => void)[] = [];

  constructor(
    protected readonly run: Run,
    protected readonly newId: () => number,
  ) {
    this.listen(run.timeline.branchListeners, (end) => this.keep(({ act }) => compareMoments(act.moment, end) < 0));
  }

  protected get isListening(): boolean {
    return this.run.isFirstTime || this.isInReplay;
  }

  find(id: number): Event | undefined {
    return this.events.find((event) => event.id === id);
  }

  close(): void {
    for (const end of this.endings.splice(0)) end();
  }

  protected keep(isKept: (event: Event, position: number) => boolean): void {
    this.events = this.events.filter(isKept);
    this.removalCount++;
  }

  protected listen<Listener>(listeners: Listener[], listener: Listener): void {
    listeners.push(listener);
    this.endings.push(() => listeners.splice(listeners.indexOf(listener), 1));
  }
}

export const isAfter = ({ act }: Recorded, inView: Moment | undefined): boolean =>
  inView !== undefined && compareMoments(act.moment, inView) >= 0;

/** What a shell command runs or starts is the program. So are the applications that have started since the boot. */
export function isOfProgram({ ancestry, engine }: Run, pid: Pid): boolean {
  const name = ancestry.nameOf(pid) ?? '';
  return (
    (name.startsWith('shell') && name.includes(' command ')) ||
    /^application_controller(@\d+)?\//.test(name) ||
    engine.process(pid) !== undefined
  );
}
