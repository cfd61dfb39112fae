import type { SupervisedView } from '@beamscope/session';
import type { Edge, Node } from '@xyflow/react';

export type Box = Node<{ readonly view: SupervisedView }, 'process'> | Node<{ readonly count: number }, 'more'>;

const SIZE = { width: 176, height: 36 };
const PITCH = { x: 208, y: 42 };

/** A parent is level with its first child, so that nothing above moves when children come and go. */
export function layOut(root: SupervisedView): { nodes: Box[]; edges: Edge[] } {
  const nodes: Box[] = [];
  const edges: Edge[] = [];
  let row = 0;
  const at = (depth: number) => ({ ...SIZE, measured: SIZE, position: { x: depth * PITCH.x, y: row * PITCH.y } });
  const join = (source: string, target: string) =>
    edges.push({ id: target, source, target, type: 'smoothstep', pathOptions: { offset: 8 } } as Edge);

  function place(view: SupervisedView, depth: number): void {
    nodes.push({ id: view.key, type: 'process', data: { view }, ...at(depth) });
    for (const child of view.children) {
      join(view.key, child.key);
      place(child, depth + 1);
    }
    if (view.omitted > 0) {
      join(view.key, `${view.key}/more`);
      nodes.push({ id: `${view.key}/more`, type: 'more', data: { count: view.omitted }, ...at(depth + 1) });
    }
    if (view.children.length === 0 || view.omitted > 0) row++;
  }

  place(root, 0);
  return { nodes, edges };
}
