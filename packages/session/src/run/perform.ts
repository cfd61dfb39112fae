import { atom, listOf } from '@beamscope/term';
import { performOnBridge } from '../bridge/perform.ts';
import { performOnCluster } from '../cluster/perform.ts';
import { performDebugging } from './perform-debugging.ts';
import { NOT_APPLICABLE, type Refusal } from './refusal.ts';
import type { Input, Run } from './run.ts';

/** Does what a command says. A refused command has changed nothing. */
export function perform(run: Run, input: Input): Refusal | undefined {
  const { command, opening, debuggee } = input;
  const { files, shells, cluster } = run;
  switch (command.kind) {
    case 'open': {
      if (opening === undefined) return NOT_APPLICABLE;
      files.open(opening);
      shells.defineRecords(files.recordForms());
      return undefined;
    }
    case 'debug':
      if (debuggee === undefined) return NOT_APPLICABLE;
      files.debug(debuggee);
      return undefined;
    case 'stopDebugging':
      files.stopDebugging(atom(command.module));
      return undefined;
    case 'startShell': {
      const member = command.node === undefined ? cluster.first : cluster.find(command.node);
      if (member?.boot !== 'done') return NOT_APPLICABLE;
      shells.start(member.node, files.recordForms(), command.language, command.remote);
      return undefined;
    }
    case 'addNode':
    case 'killNode':
    case 'cut':
    case 'connect':
    case 'delay':
      return performOnCluster(run, command);
    case 'reach':
    case 'fetch':
    case 'traffic':
    case 'tunnelClosed':
      return performOnBridge(run, command);
    case 'input':
    case 'interrupt': {
      const shell = shells.find(command.shell);
      if (shell === undefined) return NOT_APPLICABLE;
      if (command.kind === 'input') shells.type(shell, command.text);
      else shells.interrupt(shell);
      return undefined;
    }
    case 'stopHere':
      if (!run.isAtProbe) return NOT_APPLICABLE;
      run.stopHere();
      return undefined;
    case 'send': {
      const pid = run.ancestry.pidOf(command.process);
      const expressions = input.parsed?.get(command.text);
      const node = pid && cluster.processOf(pid)?.node;
      if (pid === undefined || node === undefined || expressions === undefined) return NOT_APPLICABLE;
      // No variable that the user can write has this name.
      const receiver = atom('$receiver');
      const sending = [atom('op'), 1, atom('!'), [atom('var'), 1, receiver], [atom('block'), 1, expressions]];
      node.spawn(atom('erl_eval'), atom('expr'), [sending, listOf([[receiver, pid]])]);
      return undefined;
    }
    case 'varySchedule':
      cluster.vary(command.seed);
      return undefined;
    case 'preload':
      for (const node of cluster.booted)
        node.spawn(atom('code'), atom('ensure_modules_loaded'), [listOf(command.modules.map((name) => atom(name)))]);
      return undefined;
    case 'releaseClock':
      run.isClockReleased.value = command.released;
      return undefined;
    default:
      return performDebugging(run, command, input);
  }
}
