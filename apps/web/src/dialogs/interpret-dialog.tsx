import './interpret-dialog.css';
import type { ModuleGroup, Problem } from '@beamscope/session';
import { useEffect, useMemo, useState } from 'react';
import { showModule } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { dismissAll } from '../store/notices.ts';
import { closeDialog } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { Modal } from './modal.tsx';

type Entry = ModuleGroup['modules'][number] & { readonly group: string };

const HEADINGS = { own: 'Your code', dependency: 'Dependencies', otp: 'OTP and Elixir' };
const MOST_FOUND = 200;

const keyOf = ({ kind, name }: ModuleGroup): string => `${kind} ${name}`;
const entriesOf = ({ name, modules }: ModuleGroup): Entry[] => modules.map((module) => ({ ...module, group: name }));

/** Those that start with the text come first, and of those the shortest. */
function search(groups: readonly ModuleGroup[], text: string): Entry[] {
  const rank = ({ name }: Entry) =>
    (name
      .toLowerCase()
      .replace(/^elixir\./, '')
      .startsWith(text)
      ? 0
      : 1000) + name.length;
  const found = groups.flatMap(entriesOf).filter(({ name }) => name.toLowerCase().includes(text));
  return found.sort((left, right) => rank(left) - rank(right)).slice(0, MOST_FOUND);
}

export function InterpretDialog() {
  const [groups, setGroups] = useState<readonly ModuleGroup[]>([]);
  const [chosen, setChosen] = useState<string>();
  const [text, setText] = useState('');
  /** What the user has asked for and the session has not yet done. */
  const [asked, setAsked] = useState<ReadonlyMap<string, boolean>>(new Map());
  const [refusals, setRefusals] = useState<ReadonlyMap<string, Problem>>(new Map());
  const modules = useSession((state) => state.modules);
  const debugged = useMemo(() => new Set(modules.filter((each) => each.debugged).map(({ name }) => name)), [modules]);
  useEffect(() => {
    // The list says again what they said, and they would cover its buttons.
    dismissAll();
    void session().catalogue().then(setGroups);
  }, []);

  const query = text.trim().toLowerCase();
  const group = query ? undefined : (groups.find((each) => keyOf(each) === chosen) ?? groups.at(0));
  const entries = group ? entriesOf(group) : search(groups, query);
  const isOn = (name: string) => asked.get(name) ?? debugged.has(name);
  const usable = entries.filter(({ whyNotDebuggable }) => !whyNotDebuggable).map(({ name }) => name);

  async function change(names: readonly string[], isDebugged: boolean): Promise<void> {
    setAsked((before) => new Map([...before, ...names.map((name) => [name, isDebugged] as const)]));
    if (!isDebugged) await session().stopDebugging(names);
    for (const name of isDebugged ? names : []) {
      const [problem] = await session().debugModules([name]);
      if (problem) setRefusals((before) => new Map(before).set(name, problem));
    }
    setAsked((before) => new Map([...before].filter(([name]) => !names.includes(name))));
  }

  return (
    <Modal title="Interpret" className="interpret">
      <input
        type="search"
        className="input"
        aria-label="Find a module"
        placeholder="Find a module"
        spellCheck={false}
        value={text}
        onChange={({ target }) => setText(target.value)}
        onKeyDown={({ key }) => key === 'Enter' && query && usable.length > 0 && change([usable[0]], true)}
      />
      <div className="interpret-lists">
        <nav aria-label="Applications">
          {groups.map((each, index) => {
            const count = each.modules.filter(({ name }) => debugged.has(name)).length;
            return (
              <div key={keyOf(each)}>
                {each.kind !== groups[index - 1]?.kind && <h3>{HEADINGS[each.kind]}</h3>}
                <button
                  type="button"
                  aria-current={each === group}
                  onClick={() => {
                    setChosen(keyOf(each));
                    setText('');
                  }}
                >
                  <span className="truncated">{each.name}</span>
                  {count > 0 && <span className="count">{count}</span>}
                </button>
              </div>
            );
          })}
        </nav>
        <ul aria-label="Modules" key={group ? keyOf(group) : ''}>
          {entries.map((entry) => (
            <Row
              key={entry.name}
              name={entry.name}
              application={group ? undefined : entry.group}
              problem={entry.whyNotDebuggable ?? refusals.get(entry.name)}
              isOn={isOn(entry.name)}
              onChange={(isDebugged) => change([entry.name], isDebugged)}
            />
          ))}
          {entries.length === 0 && query && <li className="empty">No module has that in its name.</li>}
        </ul>
      </div>
      <footer>
        <p className="fine-print">A process can stop only in a module that is ticked. The others run compiled.</p>
        <button
          type="button"
          className="button"
          disabled={usable.every(isOn)}
          onClick={() =>
            change(
              usable.filter((name) => !isOn(name)),
              true,
            )
          }
        >
          All
        </button>
        <button
          type="button"
          className="button"
          disabled={!usable.some(isOn)}
          onClick={() => change(usable.filter(isOn), false)}
        >
          None
        </button>
        <button type="button" className="button primary" onClick={closeDialog}>
          Done
        </button>
      </footer>
    </Modal>
  );
}

interface RowProps {
  readonly name: string;
  readonly application: string | undefined;
  readonly problem: Problem | undefined;
  readonly isOn: boolean;
  readonly onChange: (isDebugged: boolean) => void;
}

function Row({ name, application, problem, isOn, onChange }: RowProps) {
  const view = () => {
    closeDialog();
    showModule(name);
  };
  return (
    <li>
      <div className="row">
        <label className="code">
          <input
            type="checkbox"
            checked={isOn}
            disabled={problem !== undefined && !isOn}
            onChange={({ target }) => onChange(target.checked)}
          />
          <span className="truncated">{name}</span>
        </label>
        <button type="button" className="link-button" aria-label={`View ${name}`} onClick={view}>
          View
        </button>
        {application && <span className="tag">{application}</span>}
      </div>
      {problem && !isOn && (
        <p className="why-not">
          {problem.title}. {problem.detail}
        </p>
      )}
    </li>
  );
}
