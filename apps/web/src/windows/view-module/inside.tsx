import type { InsideView } from '@beamscope/session';
import { Tabs } from 'radix-ui';
import { useState } from 'react';
import { ListingView } from '../../editor/listing-view.tsx';

/** In the order in which the compiler makes them. */
const VIEWS: readonly (readonly [InsideView, label: string, explanation: string])[] = [
  ['preprocessed', 'Preprocessed', 'With macros and includes expanded'],
  ['expanded', 'Expanded', 'With records as tuples, and imports resolved'],
  ['core', 'Core', 'Core Erlang, optimised'],
  ['assembly', 'Assembly', 'What erlc -S writes'],
  ['disassembly', 'Disassembly', 'The instructions in the .beam file'],
  ['exports', 'Exports', 'Exports, local functions and imports'],
  ['literals', 'Literals', 'Literals and atoms'],
  ['chunks', 'Chunks', 'Chunks, attributes and compile information'],
];

interface Props {
  readonly module: string;
  readonly start: InsideView;
  readonly sourceLine: number | undefined;
  readonly onChoose: (sourceLine: number) => void;
}

export function Inside({ module, start, sourceLine, onChoose }: Props) {
  const [view, setView] = useState(start);
  return (
    <Tabs.Root asChild value={view} onValueChange={(value) => setView(value as InsideView)} activationMode="manual">
      <section className="inside" aria-label="Inside the module">
        <Tabs.List className="inside-tabs">
          {VIEWS.map(([value, label, explanation]) => (
            <Tabs.Trigger key={value} value={value} title={explanation}>
              {label}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <Tabs.Content value={view} className="code-view" tabIndex={-1}>
          <ListingView module={module} view={view} label="Listing" sourceLine={sourceLine} onChoose={onChoose} />
        </Tabs.Content>
      </section>
    </Tabs.Root>
  );
}
