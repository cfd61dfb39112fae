import type { Answer } from '../api.ts';
import type { Command } from '../link/format.ts';
import type { Driver } from '../run/driver.ts';
import { NOT_APPLICABLE, type Refusal } from '../run/refusal.ts';
import type { Input, Run } from '../run/run.ts';
import { evaluateAside } from './aside.ts';
import { stepForward, type WayForward } from './steps.ts';

/** They say where to stop from now on, and so belong to the present wherever the user is. */
const FOR_THE_PRESENT: readonly Command['kind'][] = [
  'setBreakpoint',
  'deleteBreakpoint',
  'setCatchpoint',
  'deleteCatchpoint',
  'changeAllBreakpoints',
  'configure',
];

const WAYS_FORWARD: Partial<Record<string, WayForward>> = {
  step: 'step',
  stop: 'step',
  next: 'next',
  finish: 'finish',
  continue: 'continue',
  continueAll: 'continue',
  runTo: 'continue',
};

/** Takes the commands that are given in the past. None changes anything there unless the user agrees. */
export class Gate {
  /** Set while the user is being asked. */
  answer: ((answer: Answer) => void) | undefined;
  /** The rest of a command that was given in several parts is not asked about again. */
  isDeclined = false;

  constructor(
    private readonly driver: Driver,
    private readonly onQuestion: () => void,
  ) {}

  async give(makeInput: (run: Run) => Input | undefined): Promise<Refusal | undefined> {
    const { driver } = this;
    const { run, travel } = driver;
    const input = makeInput(run);
    if (input === undefined || this.isDeclined) return NOT_APPLICABLE;
    const { command, expressions } = input;
    const pid = 'process' in command && command.process !== undefined ? run.ancestry.pidOf(command.process) : undefined;
    if (FOR_THE_PRESENT.includes(command.kind)) return travel.inPresent(() => run.apply(input, 0));

    const way = WAYS_FORWARD[command.kind === 'order' ? command.order : command.kind];
    const from = travel.moment;
    if (way && from) {
      const goal = command.kind === 'runTo' ? command.goal : undefined;
      await travel.go('Going forward', (player, present) => stepForward(player, present, from, { pid, way, goal }));
      return undefined;
    }
    if (command.kind === 'evaluate' && pid && expressions) {
      run.stops.remember(pid, command.text, evaluateAside(run, pid, command.level, expressions));
      return undefined;
    }
    return (await this.agree()) ? driver.give(makeInput) : NOT_APPLICABLE;
  }

  /** Asks where a change shall happen, and makes that the present. Tells whether it shall happen at all. */
  async agree(): Promise<boolean> {
    if (this.driver.travel.present === undefined) return true;
    const answer = await new Promise<Answer>((resolve) => {
      this.answer = resolve;
      this.onQuestion();
    });
    this.answer = undefined;
    this.isDeclined = answer === 'cancel';
    if (answer === 'newFuture') this.driver.travel.startNewFuture();
    else if (answer === 'inPresent') this.driver.travel.returnToPresent();
    return !this.isDeclined;
  }
}
