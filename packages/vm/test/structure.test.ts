import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FunctionBuilder } from '../src/generate/builder.ts';
import { Block } from '../src/generate/flow.ts';

const LONGEST_WALK = 40;

/** Each block names its ways out. At each visit the next choice picks one, and a block without any returns. */
function walk(graph, choices) {
  const path = [0];
  while (graph[path.at(-1)].length > 0 && path.length < LONGEST_WALK) {
    const exits = graph[path.at(-1)];
    path.push(exits[choices[path.length] % exits.length]);
  }
  return path;
}

function generatedWalk(graph, choices) {
  const builder = new FunctionBuilder({ arity: 0 });
  const blocks = graph.map(() => new Block());
  const path = [];
  builder.jump(blocks[0]);
  for (const [index, exits] of graph.entries()) {
    builder.block = blocks[index];
    builder.emit`if (${path}.push(${index}) >= ${LONGEST_WALK}) return;`;
    const choice = builder.js`${choices}[${path}.length] % ${exits.length}`;
    if (exits.length === 0) builder.emit`return;`;
    else if (exits.length > 2)
      builder.select(
        choice,
        exits.slice(1).map((exit, at) => [builder.code(at + 1), blocks[exit]]),
        blocks[exits[0]],
      );
    else {
      if (exits.length === 2) builder.branch(builder.js`${choice} === 1`, blocks[exits[1]]);
      builder.jump(blocks[exits[0]]);
    }
  }
  builder.generateUncounted()(0);
  return path;
}

const someChoices = fc.array(fc.nat(11), { minLength: LONGEST_WALK, maxLength: LONGEST_WALK });

test('generated code takes the path that its blocks describe, whatever their shape', () => {
  const graphs = fc
    .integer({ min: 1, max: 10 })
    .chain((size) => fc.array(fc.array(fc.nat(size - 1), { maxLength: 4 }), { minLength: size, maxLength: size }));
  fc.assert(
    fc.property(
      graphs,
      someChoices,
      (graph, choices) => void expect(generatedWalk(graph, choices)).toEqual(walk(graph, choices)),
    ),
    { seed: 1, numRuns: 1000 },
  );
});

test('blocks that would nest thousands deep still compile', () => {
  const size = 3000;
  const graph = Array.from({ length: 2 * size + 1 }, (_, at) =>
    at < size ? [at + 1, 2 * size - at] : at < 2 * size ? [at + 1] : [],
  );
  const choices = Array.from({ length: LONGEST_WALK }, (_, at) => Number(at === 20));
  expect(generatedWalk(graph, choices)).toEqual(walk(graph, choices));
});
