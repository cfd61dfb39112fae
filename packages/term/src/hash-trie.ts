// The inside of a large map: a persistent trie that branches on four bits of a key's hash at each
// level. A pair lies as near the root as it can, so the shape depends on the keys alone.
import { compareExact, exactEqual } from './compare.ts';
import { hashTerm } from './hash.ts';
import { blankTuple, type Term, withRemoved } from './types.ts';

/**
 * One flat array: a bitmap of the branches that hold a pair, a bitmap of those that hold a child,
 * the keys and values in turn, and the children from the end backwards. Below the last level it
 * holds only pairs whose hashes collide, in key order.
 */
export type Trie = Term[];

const PAIR_MAP = 0;
const CHILD_MAP = 1;
const FIRST_PAIR = 2;
const LEVEL_BITS = 4;
const HASH_BITS = 30;

function countBits(bitmap: number): number {
  const twos = bitmap - ((bitmap >>> 1) & 0x5555);
  const fours = (twos & 0x3333) + ((twos >>> 2) & 0x3333);
  const eights = (fours + (fours >>> 4)) & 0x0f0f;
  return (eights + (eights >>> 8)) & 0x1f;
}

const branchOf = (hash: number, shift: number): number => 1 << ((hash >>> shift) & 15);
const hasPair = (node: Trie, branch: number): boolean => ((node[PAIR_MAP] as number) & branch) !== 0;
const hasChild = (node: Trie, branch: number): boolean => ((node[CHILD_MAP] as number) & branch) !== 0;
const branchesOf = (node: Trie): number => (node[PAIR_MAP] as number) | (node[CHILD_MAP] as number);
const pairSlot = (node: Trie, branch: number): number =>
  FIRST_PAIR + 2 * countBits((node[PAIR_MAP] as number) & (branch - 1));
const childSlot = (node: Trie, branch: number): number =>
  node.length - 1 - countBits((node[CHILD_MAP] as number) & (branch - 1));

function toggle(node: Trie, bitmap: typeof PAIR_MAP | typeof CHILD_MAP, branch: number): void {
  node[bitmap] = (node[bitmap] as number) ^ branch;
}

function withSlot(node: Trie, slot: number, content: Term): Trie {
  if (node[slot] === content) return node;
  const copy = node.slice();
  copy[slot] = content;
  return copy;
}

function withPair(node: Trie, slot: number, key: Term, value: Term): Trie {
  const copy = blankTuple(node.length + 2);
  for (let at = 0; at < slot; at++) copy[at] = node[at];
  copy[slot] = key;
  copy[slot + 1] = value;
  for (let at = slot; at < node.length; at++) copy[at + 2] = node[at];
  return copy;
}

/** Where a key is, or would go, among colliding ones. */
function collisionSlot(node: Trie, key: Term): number {
  let slot = FIRST_PAIR;
  while (slot < node.length && compareExact(node[slot], key) < 0) slot += 2;
  return slot;
}

const holdsKey = (node: Trie, slot: number, key: Term): boolean => slot < node.length && exactEqual(node[slot], key);

export function trieGet(root: Trie, key: Term): Term | undefined {
  const hash = hashTerm(key);
  let node = root;
  for (let shift = 0; shift < HASH_BITS; shift += LEVEL_BITS) {
    const branch = branchOf(hash, shift);
    if (hasPair(node, branch)) {
      const slot = pairSlot(node, branch);
      return exactEqual(node[slot], key) ? node[slot + 1] : undefined;
    }
    if (!hasChild(node, branch)) return undefined;
    node = node[childSlot(node, branch)] as Trie;
  }
  const slot = collisionSlot(node, key);
  return holdsKey(node, slot, key) ? node[slot + 1] : undefined;
}

/** The second result of `triePut`, kept here to spare an allocation. */
export const lastPut = { addedKey: false };

/** Gives the same node if nothing changes. */
export function triePut(node: Trie, key: Term, value: Term, hash: number, shift: number): Trie {
  if (shift >= HASH_BITS) {
    const slot = collisionSlot(node, key);
    lastPut.addedKey = !holdsKey(node, slot, key);
    return lastPut.addedKey ? withPair(node, slot, key, value) : withSlot(node, slot + 1, value);
  }
  const branch = branchOf(hash, shift);
  if (hasChild(node, branch)) {
    const slot = childSlot(node, branch);
    return withSlot(node, slot, triePut(node[slot] as Trie, key, value, hash, shift + LEVEL_BITS));
  }
  const slot = pairSlot(node, branch);
  if (!hasPair(node, branch)) {
    lastPut.addedKey = true;
    const copy = withPair(node, slot, key, value);
    toggle(copy, PAIR_MAP, branch);
    return copy;
  }
  if (exactEqual(node[slot], key)) {
    lastPut.addedKey = false;
    return withSlot(node, slot + 1, value);
  }
  const below = shift + LEVEL_BITS;
  return withPairMovedDown(node, branch, triePut(nodeOfPair(node, slot, below), key, value, hash, below));
}

/** What would hold just this pair one level down. */
function nodeOfPair(node: Trie, slot: number, below: number): Trie {
  const single = blankTuple(FIRST_PAIR + 2);
  single[PAIR_MAP] = below < HASH_BITS ? branchOf(hashTerm(node[slot]), below) : 0;
  single[CHILD_MAP] = 0;
  single[FIRST_PAIR] = node[slot];
  single[FIRST_PAIR + 1] = node[slot + 1];
  return single;
}

function withPairMovedDown(node: Trie, branch: number, child: Trie): Trie {
  const from = pairSlot(node, branch);
  const to = childSlot(node, branch) - 1;
  const copy = blankTuple(node.length - 1);
  for (let at = 0; at < from; at++) copy[at] = node[at];
  for (let at = from; at < to; at++) copy[at] = node[at + 2];
  copy[to] = child;
  for (let at = to + 1; at < copy.length; at++) copy[at] = node[at + 1];
  toggle(copy, PAIR_MAP, branch);
  toggle(copy, CHILD_MAP, branch);
  return copy;
}

/** The values of the second win. A branch that only one has is taken whole. `overlap` counts the keys of both. */
export function trieMerge(first: Trie, second: Trie, shift: number, overlap: { count: number }): Trie {
  if (shift >= HASH_BITS) {
    let merged = first;
    for (let slot = FIRST_PAIR; slot < second.length; slot += 2) {
      merged = triePut(merged, second[slot], second[slot + 1], 0, shift);
      if (!lastPut.addedKey) overlap.count++;
    }
    return merged;
  }
  const merged = EMPTY_TRIE.slice();
  const children: Trie[] = [];
  for (let rest = branchesOf(first) | branchesOf(second); rest !== 0; rest &= rest - 1) {
    const branch = rest & -rest;
    const isInBoth = (branchesOf(first) & branchesOf(second) & branch) !== 0;
    const isSameKey =
      hasPair(first, branch) &&
      hasPair(second, branch) &&
      exactEqual(first[pairSlot(first, branch)], second[pairSlot(second, branch)]);
    const winner = (branchesOf(second) & branch) === 0 ? first : second;
    if (isSameKey || (!isInBoth && hasPair(winner, branch))) {
      if (isSameKey) overlap.count++;
      merged.push(winner[pairSlot(winner, branch)], winner[pairSlot(winner, branch) + 1]);
      toggle(merged, PAIR_MAP, branch);
    } else {
      const below = shift + LEVEL_BITS;
      const child = nodeBelow(winner, branch, below);
      children.push(isInBoth ? trieMerge(nodeBelow(first, branch, below), child, below, overlap) : child);
      toggle(merged, CHILD_MAP, branch);
    }
  }
  while (children.length > 0) merged.push(children.pop() as Trie);
  // Without the spare room that pushing leaves.
  return merged.slice();
}

const nodeBelow = (node: Trie, branch: number, below: number): Trie =>
  hasChild(node, branch) ? (node[childSlot(node, branch)] as Trie) : nodeOfPair(node, pairSlot(node, branch), below);

/** Gives the same node if the key is absent. */
export function trieRemove(node: Trie, key: Term, hash: number, shift: number): Trie {
  if (shift >= HASH_BITS) {
    const slot = collisionSlot(node, key);
    return holdsKey(node, slot, key) ? withRemoved(node, slot, 2) : node;
  }
  const branch = branchOf(hash, shift);
  if (hasPair(node, branch)) {
    const slot = pairSlot(node, branch);
    if (!exactEqual(node[slot], key)) return node;
    const copy = withRemoved(node, slot, 2);
    toggle(copy, PAIR_MAP, branch);
    return copy;
  }
  if (!hasChild(node, branch)) return node;
  const slot = childSlot(node, branch);
  const child = trieRemove(node[slot] as Trie, key, hash, shift + LEVEL_BITS);
  if (child[CHILD_MAP] !== 0 || child.length > FIRST_PAIR + 2) return withSlot(node, slot, child);
  const copy = withPair(withRemoved(node, slot, 1), pairSlot(node, branch), child[FIRST_PAIR], child[FIRST_PAIR + 1]);
  toggle(copy, PAIR_MAP, branch);
  toggle(copy, CHILD_MAP, branch);
  return copy;
}

/**
 * Visits the pairs in the order of the branches. With `levels`, only those on one path of that
 * length, whose branches are the digits of `path` in base 16.
 */
export function trieVisit(node: Trie, visit: (key: Term, value: Term) => void, path = 0, levels = 0): void {
  if (levels > 0) {
    const branch = branchOf(path, (levels - 1) * LEVEL_BITS);
    if (hasChild(node, branch)) trieVisit(node[childSlot(node, branch)] as Trie, visit, path, levels - 1);
    else if (hasPair(node, branch) && path % (1 << ((levels - 1) * LEVEL_BITS)) === 0) {
      visit(node[pairSlot(node, branch)], node[pairSlot(node, branch) + 1]);
    }
    return;
  }
  let pair = FIRST_PAIR;
  let child = node.length;
  for (let rest = branchesOf(node); rest !== 0; rest &= rest - 1) {
    if (hasChild(node, rest & -rest)) trieVisit(node[--child] as Trie, visit);
    else visit(node[pair++], node[pair++]);
  }
  while (pair < child) visit(node[pair++], node[pair++]);
}

export const EMPTY_TRIE: Trie = blankTuple(FIRST_PAIR).fill(0);
