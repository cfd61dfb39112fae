import type { Block, Step } from './flow.ts';

/** Engines parse nested statements recursively, on whatever stack is left at the first call. */
const DEEPEST_NESTING = 120;

/** A block's place in the graph that one entry point reaches. */
interface Vertex {
  readonly block: Block;
  /** In reverse postorder: every jump but a loop's leads to a higher one. */
  order: number;
  dominator: Vertex | undefined;
  forwardEdges: number;
  isLoopHeader: boolean;
  /** The dominated blocks that `break` reaches, as opposed to those that are written in place. */
  readonly followers: Vertex[];
}

/** What a `restart` step becomes, and what comes before each jump back in a loop. */
export interface Statements {
  readonly restart: string;
  readonly loopBack: string;
}

type Graph = ReadonlyMap<Block, Vertex>;

/**
 * Writes the blocks that `entry` reaches as labelled statements and loops, which engines optimise
 * far better than a `switch` in a loop. The method is that of Ramsey's "Beyond Relooper".
 */
export function structure(entry: Block, statements: Statements): string {
  const vertices = reversePostorder(entry);
  const graph: Graph = new Map(vertices.map((vertex) => [vertex.block, vertex]));
  const nested = findDominators(vertices, graph) ? writeNested(vertices[0], graph, statements) : undefined;
  return nested ?? writeFlat(vertices, graph, statements);
}

function reversePostorder(entry: Block): Vertex[] {
  const finished: Block[] = [];
  const seen = new Set([entry]);
  const path = [entry];
  const nextEdge = [0];
  while (path.length > 0) {
    const top = path.length - 1;
    const successor = path[top].successors[nextEdge[top]++];
    if (successor === undefined) {
      finished.push(path.pop() as Block);
      nextEdge.pop();
    } else if (!seen.has(successor)) {
      seen.add(successor);
      path.push(successor);
      nextEdge.push(0);
    }
  }
  return finished.reverse().map((block, order) => ({
    block,
    order,
    dominator: undefined,
    forwardEdges: 0,
    isLoopHeader: false,
    followers: [],
  }));
}

/** Returns false if some loop has two ways in, which no nesting can express. */
function findDominators(vertices: readonly Vertex[], graph: Graph): boolean {
  for (const vertex of vertices) {
    if (isFollower(vertex)) vertex.dominator?.followers.push(vertex);
    for (const block of vertex.block.successors) {
      const successor = graph.get(block) as Vertex;
      if (successor.order > vertex.order) {
        successor.forwardEdges++;
        successor.dominator = commonDominator(successor.dominator ?? vertex, vertex);
      } else if (commonDominator(successor, vertex) === successor) {
        successor.isLoopHeader = true;
      } else {
        return false;
      }
    }
  }
  return true;
}

function commonDominator(first: Vertex, second: Vertex): Vertex {
  let left = first;
  let right = second;
  while (left !== right) {
    if (left.order > right.order) left = left.dominator as Vertex;
    else right = right.dominator as Vertex;
  }
  return left;
}

// Where a failed test leads to more tests, writing them in place would nest one level for each clause.
const isFollower = ({ block, forwardEdges }: Vertex): boolean =>
  forwardEdges > 1 || (block.isBranchTarget && block.successors.length > 0);

/** Text, or a block to be written there. */
type Piece = string | Vertex;

function writeStep(step: Step, goTo: (target: Block) => Piece, statements: Statements, pieces: Piece[]): void {
  if (typeof step === 'string') pieces.push(step);
  else if (step.kind === 'restart') pieces.push(statements.restart);
  else if (step.kind === 'jump') pieces.push(goTo(step.target));
  else if (step.kind === 'branch') pieces.push(`if (${step.condition})`, '{', goTo(step.target), '}');
  else {
    pieces.push(`switch (${step.value})`, '{');
    for (const [target, values] of step.cases)
      pieces.push(values.map((value) => `case ${value}:`).join(' '), goTo(target));
    pieces.push('default:', goTo(step.otherwise), '}');
  }
}

function writeNested(entry: Vertex, graph: Graph, statements: Statements): string | undefined {
  const lines: string[] = [];
  const pending: Piece[] = [entry];
  let depth = 0;
  for (let piece = pending.pop(); piece !== undefined; piece = pending.pop()) {
    if (typeof piece === 'string') {
      if (piece === '}') depth--;
      else if (piece === '{' && ++depth > DEEPEST_NESTING) return undefined;
      lines.push(piece);
    } else {
      const pieces = piecesOf(piece, graph, statements);
      for (let at = pieces.length - 1; at >= 0; at--) pending.push(pieces[at]);
    }
  }
  return lines.join('\n');
}

function piecesOf(vertex: Vertex, graph: Graph, statements: Statements): Piece[] {
  const goTo = (block: Block): Piece => {
    const target = graph.get(block) as Vertex;
    if (target.order <= vertex.order) return `${statements.loopBack} continue loop${target.order};`;
    return isFollower(target) ? `break before${target.order};` : target;
  };
  const pieces: Piece[] = vertex.isLoopHeader ? [`loop${vertex.order}: for (;;)`, '{'] : [];
  for (const follower of vertex.followers.toReversed()) pieces.push(`before${follower.order}:`, '{');
  for (const step of vertex.block.steps) writeStep(step, goTo, statements, pieces);
  for (const follower of vertex.followers) pieces.push('}', follower);
  if (vertex.isLoopHeader) pieces.push('}');
  return pieces;
}

function writeFlat(vertices: readonly Vertex[], graph: Graph, statements: Statements): string {
  const pieces: Piece[] = ['dispatch: for (let place = 0; ; ) switch (place) {'];
  for (const { block, order } of vertices) {
    const goTo = (target: Block): string => {
      const place = (graph.get(target) as Vertex).order;
      return `${place <= order ? statements.loopBack : ''} place = ${place}; continue dispatch;`;
    };
    pieces.push(`case ${order}:`);
    for (const step of block.steps) writeStep(step, goTo, statements, pieces);
  }
  return `${pieces.join('\n')}\n}`;
}
