import type { Order, PidText, ProcessView, StackSetting } from '@beamscope/session';
import { addNode } from '../actions/cluster.ts';
import { restartNode } from '../actions/node.ts';
import {
  askForWatch,
  attach,
  moveInStack,
  printBackTrace,
  refreshProcesses,
  runTo,
  showMessages,
  showWhere,
  stepInto,
} from '../actions/processes.ts';
import { interruptShell } from '../actions/shell.ts';
import { session } from '../session/client.ts';
import { usePage } from '../store/page.ts';
import { selectProcess, stoppedProcesses, useSession } from '../store/session.ts';
import type { Command } from './commands.ts';

export type Move = Order | 'stepInto';

export const MOVES: Record<
  Move,
  { readonly title: string; readonly explanation: string; readonly keys?: readonly string[] }
> = {
  step: { title: 'Step', explanation: 'Go to the next expression, into calls', keys: ['F11', 'Mod+;'] },
  stepInto: {
    title: 'Step Into Anything',
    explanation: "Step, also into OTP's modules and others that are not debugged",
    keys: ['F7'],
  },
  next: { title: 'Next', explanation: 'Go to the next expression, over calls', keys: ['F10', "Mod+'"] },
  finish: { title: 'Finish', explanation: 'Run until this function returns', keys: ['Shift+F11', 'Mod+Shift+;'] },
  continue: { title: 'Continue', explanation: 'Run to the next breakpoint', keys: ['F5', 'F8'] },
  skip: { title: 'Skip', explanation: 'Pass over this expression without evaluating it' },
  stop: { title: 'Stop', explanation: 'Stop at the next debugged expression', keys: ['F6'] },
  timeout: { title: 'Time Out', explanation: 'Take the after clause of this receive' },
};

const STACK_SETTINGS: Record<StackSetting, string> = {
  all: 'Stack On, Tail',
  no_tail: 'Stack On, No Tail',
  false: 'Stack Off',
};

export const stackCommands = (
  present: StackSetting | undefined,
  choose: (setting: StackSetting) => unknown,
): Command[] =>
  Object.entries(STACK_SETTINGS).map(([setting, title]) => ({
    title,
    checked: setting === present,
    run: () => choose(setting as StackSetting),
  }));

export function moveCommand(process: ProcessView | undefined, move: Move): Command {
  const { pid = '', orders = [] } = process ?? {};
  return {
    title: MOVES[move].title,
    keys: MOVES[move].keys,
    disabled: !orders.includes(move === 'stepInto' ? 'step' : move),
    run: () => (move === 'stepInto' ? stepInto(pid) : session().order(pid, move)),
  };
}

function runToCursor(process: ProcessView | undefined): Command {
  const { cursor } = usePage.getState();
  return {
    title: 'Run to Cursor',
    keys: ['Mod+F8'],
    disabled: process?.status !== 'break' || cursor === undefined,
    run: () => process && cursor && runTo(process.pid, cursor),
  };
}

/** All for one process but the moves that its toolbar has. */
function otherCommands(process: ProcessView | undefined): Command[][] {
  const { pid = '', status = 'exit' } = process ?? {};
  const disabled = process === undefined;
  const hasNoFrames = disabled || status === 'running';
  return [
    [runToCursor(process), moveCommand(process, 'timeout')],
    [
      { title: 'Where', disabled: hasNoFrames, run: () => showWhere(pid) },
      { title: 'Up', keys: ['Mod+,'], disabled: hasNoFrames, run: () => moveInStack(pid, 'up') },
      { title: 'Down', keys: ['Mod+.'], disabled: hasNoFrames, run: () => moveInStack(pid, 'down') },
      { title: 'Messages', disabled: status === 'exit', run: () => showMessages(pid) },
      { title: 'Back Trace', disabled: hasNoFrames, run: () => printBackTrace(pid) },
      { title: 'Add Watch…', disabled, run: () => askForWatch(pid) },
    ],
    [
      {
        title: 'Its Stack Trace',
        disabled: status === 'exit',
        submenu: stackCommands(process?.stackSetting, (setting) => session().setStackSetting(pid, setting)),
      },
      { title: 'Attach', disabled, run: () => attach(pid) },
      { title: 'Kill', disabled: status === 'exit', run: () => session().kill(pid) },
    ],
  ];
}

export const windowCommands = (pid: PidText): Command[][] => otherCommands(selectProcess(pid)(useSession.getState()));

export function allProcessCommands(): Command[] {
  const { processCount, exitedCount, stoppedCount, processes } = useSession.getState();
  const livingCount = processCount - exitedCount;
  const isAnyHeld = stoppedCount > 0 || processes.some(({ isStopping }) => isStopping);
  return [
    { title: 'Pause All', keys: ['Shift+F6'], disabled: livingCount === stoppedCount, run: () => session().pauseAll() },
    { title: 'Continue All', disabled: !isAnyHeld, run: () => session().continueAll() },
    { title: 'Kill All', disabled: livingCount === 0, run: () => session().killAll() },
    { title: 'Refresh', disabled: exitedCount === 0, run: refreshProcesses },
  ];
}

export function processCommands(): Command[][] {
  const state = useSession.getState();
  const process = selectProcess(usePage.getState().process)(state) ?? stoppedProcesses(state).at(0);
  const moves = (['step', 'stepInto', 'next', 'finish', 'continue', 'skip', 'stop'] as const).map((move) =>
    moveCommand(process, move),
  );
  const [moreMoves, looking, rest] = otherCommands(process);
  return [
    [...moves, ...moreMoves],
    [{ title: 'Inspect', disabled: process === undefined, submenu: looking }, ...rest],
    allProcessCommands(),
    [
      { title: 'Interrupt Shell', run: interruptShell },
      { title: 'Add Node', run: () => addNode() },
      { title: 'Restart Node', keys: ['Mod+Shift+F5'], run: () => restartNode() },
    ],
  ];
}
