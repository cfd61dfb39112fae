import type { AllocatorView, CarrierView, Subject } from '@beamscope/session';
import { type CSSProperties, useCallback } from 'react';
import { session } from '../../session/client.ts';
import { Refusal } from '../observe/controls.tsx';
import { counted, formatBytes, formatCount } from '../observe/format.ts';
import { useObserved } from '../observe/use-observed.ts';

const FIRST_BOUND = 128;
const AXIS = ['128 B', '8 kB', '512 kB'];

const sumOf = ({ carriers }: AllocatorView, figure: Exclude<keyof CarrierView, 'kind'>): number =>
  carriers.reduce((sum, carrier) => sum + carrier[figure], 0);

export function Allocators({ subject, flags }: { subject: Subject; flags: string }) {
  const outcome = useObserved(useCallback(async () => session().observeAllocators(subject, flags), [subject, flags]));
  const all = outcome?.kind === 'done' ? outcome.value : [];
  const allocators = all
    .filter((each) => sumOf(each, 'blockCount') > 0)
    .sort((left, right) => left.name.localeCompare(right.name));
  const largest = Math.max(...allocators.map((each) => sumOf(each, 'size')));
  const model = subject === 'node' ? ' (model)' : '';
  return (
    <>
      {outcome?.kind === 'refused' && <Refusal problem={outcome.problem} />}
      <div className="observe-scroll">
        <table className="observe-table allocators" aria-label="Allocators">
          <thead>
            <tr>
              <th className="allocator-name">Allocator</th>
              <th data-number>Blocks</th>
              <th data-number>In blocks</th>
              {subject === 'node' && (
                <th className="allocator-histogram">
                  <span className="histogram-axis">
                    {AXIS.map((bound) => (
                      <span key={bound}>{bound}</span>
                    ))}
                  </span>
                </th>
              )}
              <th data-number>In carriers</th>
              <th>
                Carriers{model} <span className="carrier-key" /> multiblock{' '}
                <span className="carrier-key" data-kind="singleblock" /> single block
              </th>
            </tr>
          </thead>
          <tbody>
            {allocators.map((allocator) => (
              <tr key={allocator.name}>
                <td>{allocator.name}</td>
                <td data-number>{formatCount(sumOf(allocator, 'blockCount'))}</td>
                <td data-number>{formatBytes(sumOf(allocator, 'blockBytes'))}</td>
                {allocator.histogram && (
                  <td>
                    <Histogram counts={allocator.histogram} />
                  </td>
                )}
                <td data-number>{formatBytes(sumOf(allocator, 'size'))}</td>
                <td>
                  <Carriers allocator={allocator} share={sumOf(allocator, 'size') / largest} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

/** The heights are logarithmic, so that one huge block shows beside a million small ones. */
function Histogram({ counts }: { counts: readonly number[] }) {
  const tallest = Math.log1p(Math.max(...counts));
  const bars = counts.map((count, at) => {
    const bound = FIRST_BOUND * 2 ** at;
    const range =
      at === 0
        ? `under ${formatBytes(bound)}`
        : `from ${formatBytes(bound / 2)}${at < counts.length - 1 ? ` to ${formatBytes(bound)}` : ''}`;
    return { count, title: `${counted(count, 'block')} ${range}` };
  });
  const label = bars.flatMap(({ count, title }) => (count > 0 ? title : [])).join(', ');
  return (
    <span className="histogram" role="img" aria-label={label}>
      {bars.map(({ count, title }) => (
        <span
          key={title}
          title={title}
          style={{ '--fill': `${count && Math.max((100 * Math.log1p(count)) / tallest, 10)}%` } as CSSProperties}
        />
      ))}
    </span>
  );
}

/** Within an allocator they are to scale. Between allocators the scale is gentler, so that small ones show. */
const Carriers = ({ allocator, share }: { allocator: AllocatorView; share: number }) => (
  <span
    className="carriers"
    role="img"
    aria-label={counted(sumOf(allocator, 'count'), 'carrier')}
    style={{ width: `${100 * Math.sqrt(share)}%` }}
  >
    {allocator.carriers.map(({ kind, count, size, blockCount, blockBytes }, at) => (
      <span
        // biome-ignore lint/suspicious/noArrayIndexKey: a carrier is known by its place.
        key={at}
        data-kind={kind}
        title={`${counted(count, `${kind} carrier`)} of ${formatBytes(size)}, with ${formatBytes(blockBytes)} in ${counted(blockCount, 'block')}`}
        style={{ flexGrow: size, '--fill': `${(100 * blockBytes) / size}%` } as CSSProperties}
      />
    ))}
  </span>
);
