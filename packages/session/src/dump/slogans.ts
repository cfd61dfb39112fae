/** What to look at first. */
export type Suspect = 'memory' | 'running' | undefined;

interface Slogan {
  readonly pattern: RegExp;
  readonly suspect?: Suspect;
  explain(found: RegExpExecArray): string;
}

const WANTED_FOR: Readonly<Record<string, string>> = {
  heap: 'the heap of a process, which mostly means endless recursion, a growing state or a long message queue',
  old_heap: 'the heap of a process that keeps much for long, such as a growing state or message queue',
  heap_frag: 'a message or a large result on its way to a process',
  message: 'a message, which mostly means that a process gets them faster than it takes them',
  binary: 'a binary, so look for one that is built without bound, or for many that are kept',
  db_term: 'a row of an ETS table, so look for a table that only grows',
};

const SLOGANS: readonly Slogan[] = [
  {
    pattern: /Cannot (?:re)?allocate (\d+) bytes of memory \(of type "(\w+)"/,
    suspect: 'memory',
    explain: ([, bytes, type]) =>
      `The node ran out of memory. The system refused it ${Number(bytes).toLocaleString('en')} more bytes for ` +
      `${Object.hasOwn(WANTED_FOR, type) ? WANTED_FOR[type] : `a block of type ${type}`}.`,
  },
  {
    pattern: /^Beamscope stopped/,
    suspect: 'memory',
    explain: () => 'The node passed its memory limit, and ending a process would not have freed enough.',
  },
  {
    pattern: /no more index entries in atom_tab/,
    suspect: 'running',
    explain: () =>
      'The atom table is full. Atoms are never freed, so some code makes them from data, as list_to_atom/1 and binary_to_term/1 do.',
  },
  {
    pattern: /no more index entries in (\w+)/,
    suspect: 'running',
    explain: ([, table]) =>
      `The runtime's table ${table} is full, which comes of making modules or external funs without bound.`,
  },
  {
    pattern: /application_start_failure,\s*([^,]*)/,
    explain: ([, name]) =>
      `The permanent application ${name} did not start, which stops the node. The innermost part of the slogan is the first thing that failed.`,
  },
  {
    pattern: /application_terminated,\s*([^,]*)/,
    explain: ([, name]) =>
      `The permanent application ${name} ended, which stops the node. With the reason shutdown, its top supervisor mostly gave up after too many restarts, and the log says which child kept crashing.`,
  },
  {
    pattern: /^Kernel pid terminated|^System process/,
    explain: () =>
      'A process that the node cannot do without has ended. The slogan names it, and gives its exit reason.',
  },
  {
    pattern: /terminating (in do_boot|during boot).*undef/is,
    explain: () =>
      'A function that was to run at the start, from -s, -run or -eval, does not exist. Check its name, and that its module is in the code path.',
  },
  {
    pattern: /terminating (in do_boot|during boot)|Could not start kernel pid/i,
    explain: () =>
      'The boot script, or code from -s, -run or -eval, failed while the node was starting. The slogan has the reason.',
  },
  {
    pattern: /Received SIGUSR1|^Crash dump requested by user/,
    suspect: 'running',
    explain: () =>
      'Someone asked for this dump, by a signal or from the break menu, and the node did not crash. heart does so too, when a node no longer answers.',
  },
  { pattern: /^Saved from Beamscope/, explain: () => 'This dump was saved on request. The node did not crash.' },
];

export function explainSlogan(slogan: string): { explanation: string; suspect: Suspect } {
  for (const { pattern, suspect, explain } of SLOGANS) {
    const found = pattern.exec(slogan);
    if (found) return { explanation: explain(found), suspect };
  }
  const explanation = 'This is none of the usual slogans, so a program probably called erlang:halt/1 with this text.';
  return { explanation, suspect: 'running' };
}
