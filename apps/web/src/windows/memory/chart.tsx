import 'uplot/dist/uPlot.min.css';
import type { MemorySample } from '@beamscope/session';
import { useEffect, useRef } from 'react';
import UPlot from 'uplot';
import { useTheme } from '../../store/theme.ts';
import { goToSlice } from '../../time/actions.ts';
import { formatBytes, formatDuration } from '../observe/format.ts';
import { KINDS } from './kinds.ts';

const HEIGHT = 132;
const POWERS_OF_TWO = Array.from({ length: 40 }, (_, power) => 2 ** (power + 8));

interface Props {
  readonly samples: readonly MemorySample[];
  /** The time in view, in the past. */
  readonly time: number | undefined;
  readonly onPoint: (sample: MemorySample | undefined) => void;
}

const columnsOf = (samples: readonly MemorySample[]): UPlot.AlignedData => [
  samples.map(({ time }) => time / 1000),
  ...KINDS.map(({ key }) => samples.map((sample) => sample[key])),
];

export function Chart(props: Props) {
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<UPlot>(null);
  const latest = useRef(props);
  const theme = useTheme();

  useEffect(() => {
    latest.current = props;
    plot.current?.setData(columnsOf(props.samples));
  }, [props]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: a canvas must be drawn again in a new theme.
  useEffect(() => {
    const holder = element.current as HTMLElement;
    const style = (name: string) => getComputedStyle(document.documentElement).getPropertyValue(name);
    const axis = { stroke: style('--text-muted'), font: `11px ${style('--font-text')}`, ticks: { show: false } };
    const pointed = ({ cursor }: UPlot) => latest.current.samples[cursor.idx ?? -1];
    const options: UPlot.Options = {
      width: holder.clientWidth,
      height: HEIGHT,
      padding: [8, 20, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false } },
      scales: { x: { time: false }, y: { range: (_, _least, most) => [0, most * 1.05] } },
      axes: [
        {
          ...axis,
          size: 24,
          space: 90,
          grid: { show: false },
          values: (_, ticks) => ticks.map((tick) => formatDuration(tick * 1000)),
        },
        {
          ...axis,
          size: 66,
          space: 24,
          incrs: POWERS_OF_TWO,
          grid: { stroke: style('--border'), width: 1 },
          values: (_, ticks) => ticks.map(formatBytes),
        },
      ],
      series: [
        {},
        ...KINDS.map(({ colour }) => ({
          stroke: style(colour),
          width: 1.5,
          points: { size: 4, fill: style(colour), space: 40 },
        })),
      ],
      hooks: {
        setCursor: [(chart) => latest.current.onPoint(pointed(chart))],
        draw: [(chart) => markTime(chart, latest.current.time, style('--text'))],
      },
    };
    const chart = new UPlot(options, columnsOf(latest.current.samples), holder);
    chart.over.addEventListener('click', () => pointed(chart) && goToSlice(pointed(chart).slices));
    const observer = new ResizeObserver(
      () => holder.clientWidth > 0 && chart.setSize({ width: holder.clientWidth, height: HEIGHT }),
    );
    observer.observe(holder);
    plot.current = chart;
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [theme]);

  return (
    <div
      ref={element}
      className="memory-chart"
      role="img"
      aria-label="Memory over time"
      title="Click to go to that moment"
    />
  );
}

function markTime(chart: UPlot, time: number | undefined, colour: string): void {
  if (time === undefined) return;
  const { ctx: canvas, bbox } = chart;
  canvas.fillStyle = colour;
  canvas.fillRect(chart.valToPos(time / 1000, 'x', true), bbox.top, devicePixelRatio, bbox.height);
}
