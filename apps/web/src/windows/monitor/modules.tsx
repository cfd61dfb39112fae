import './modules.css';
import type { FileView, FunctionName, ModuleView } from '@beamscope/session';
import { baseNameOf, folderOf } from '@beamscope/session/paths';
import { Bug, BugOff, ChevronRight, FilePlus, FileText, FlaskConical, Play } from 'lucide-react';
import { memo, useState } from 'react';
import { runTests, setDebugged, shortName, showFile } from '../../actions/code.ts';
import { offerInShell } from '../../actions/shell.ts';
import { Section } from '../../controls/section.tsx';
import { showModule } from '../../layout/windows.ts';
import { openDialog } from '../../store/page.ts';
import { useSession } from '../../store/session.ts';

/** With more modules than this, their functions start out folded. */
const UNFOLDED_LIMIT = 3;
/** With more rows than this, there is a filter. */
const UNFILTERED_LIMIT = 10;

export function Modules() {
  const modules = useSession((state) => state.modules);
  const files = useSession((state) => state.files);
  const [text, setText] = useState('');
  const others = files.filter(({ hasModules }) => !hasModules);
  const hasFilter = modules.length + others.length > UNFILTERED_LIMIT;
  const matches = ({ name }: { name: string }) => !hasFilter || name.toLowerCase().includes(text.trim().toLowerCase());
  const edited = new Set(files.filter((file) => file.edited).map(({ name }) => name));
  const actions = (
    <>
      <button
        type="button"
        className="button quiet"
        title="Choose the modules to debug, among yours and OTP's"
        onClick={() => openDialog({ kind: 'interpret' })}
      >
        Interpret…
      </button>
      <button type="button" className="icon-button" title="New file" onClick={() => openDialog({ kind: 'newFile' })}>
        <FilePlus />
      </button>
    </>
  );
  return (
    <Section title="Modules" className="modules" count={modules.length} actions={actions}>
      {modules.length + others.length === 0 && <p className="empty">No files are open.</p>}
      {hasFilter && (
        <div className="module-filter">
          <input
            type="search"
            className="input"
            aria-label="Filter modules"
            placeholder="Filter"
            spellCheck={false}
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
        </div>
      )}
      <ul>
        {modules.filter(matches).map((module) => (
          <Module
            key={module.name}
            module={module}
            isEdited={edited.has(module.file ?? '')}
            startsOpen={modules.length <= UNFOLDED_LIMIT && module.exports.length <= 12}
          />
        ))}
        {others.filter(matches).map((file) => (
          <File key={file.name} file={file} />
        ))}
      </ul>
    </Section>
  );
}

const Edited = () => <span className="tag edited">edited</span>;

const File = ({ file: { name, edited } }: { file: FileView }) => (
  <li className="row file-row">
    <span className="twisty">
      <FileText />
    </span>
    <button type="button" className="row-main code" title={name} onClick={() => showFile(name)}>
      {baseNameOf(name)} <span className="folder">{folderOf(name)}</span>
    </button>
    {edited && <Edited />}
  </li>
);

function offerCall({ name: module, quotedName, language }: ModuleView, { name, arity }: FunctionName): void {
  const [call, ending] =
    language === 'elixir' ? [`${shortName(module)}.${plain(name)}(`, ')'] : [`${quotedName}:${name}(`, ').'];
  void offerInShell(language, call + ending, arity > 0 ? call.length : undefined);
}

/** Erlang quotes `empty?`, and Elixir does not. */
const plain = (name: string): string => name.replace(/^'(\w+[?!]?)'$/, '$1');

const Module = memo(
  ({ module, isEdited, startsOpen }: { module: ModuleView; isEdited: boolean; startsOpen: boolean }) => {
    const [choice, setChoice] = useState<boolean>();
    const isOpen = choice ?? startsOpen;
    const { name, debugged, whyNotDebuggable } = module;
    return (
      <li>
        <div className="row module-row">
          <button
            type="button"
            className="twisty"
            title="Exported functions"
            aria-expanded={isOpen}
            onClick={() => setChoice(!isOpen)}
          >
            <ChevronRight />
          </button>
          <button type="button" className="row-main code" title={module.file} onClick={() => showModule(name)}>
            {shortName(name)}
          </button>
          {isEdited && <Edited />}
          {!debugged && (
            <span className="tag" title={whyNotDebuggable?.title ?? 'It runs compiled until it gets a breakpoint.'}>
              not debugged
            </span>
          )}
          {module.hasTests && (
            <button
              type="button"
              className="icon-button"
              aria-label={`Test ${name}`}
              title="Run its EUnit tests"
              onClick={() => runTests(module)}
            >
              <FlaskConical />
            </button>
          )}
          {(debugged || !whyNotDebuggable) && (
            <button
              type="button"
              className="icon-button"
              aria-label={`${debugged ? 'Stop debugging' : 'Debug'} ${name}`}
              title={debugged ? 'Stop debugging it, and delete its breakpoints' : 'Debug it'}
              onClick={() => setDebugged([name], !debugged)}
            >
              {debugged ? <BugOff /> : <Bug />}
            </button>
          )}
        </div>
        {isOpen && (
          <ul className="functions">
            {module.exports.map((exported) => {
              const label = `${module.language === 'elixir' ? plain(exported.name) : exported.name}/${exported.arity}`;
              return (
                <li key={label}>
                  <button
                    type="button"
                    aria-label={`Run ${name}:${label}`}
                    title="Run in the shell"
                    onClick={() => offerCall(module, exported)}
                  >
                    <Play />
                    {label}
                  </button>
                </li>
              );
            })}
          </ul>
        )}
      </li>
    );
  },
);
