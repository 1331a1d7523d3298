// Counts and skips in any pack, by the recurrence T of SPEC 3.4.
import { ALWAYS_COUNTED_CONTEXTS } from '../limits.js';
import { refuse } from '../refusal.js';
import { ABSENT } from './pack.js';
import { FREE, OUT, Selection } from './selection.js';

const MAX_STEPS = 20_000_000;

export class TangledCounter {
  constructor(pack, algebra) {
    this.pack = pack;
    this.algebra = algebra;
    this.known = new Map(); // F never holds the root, so all roots can share this.
    this.stepsLeft = pack.length <= ALWAYS_COUNTED_CONTEXTS ? Infinity : MAX_STEPS;
    this.open = new Uint8Array(pack.length);
    this.links = pack.needs.map((needs, c) => needs.concat(pack.neededBy[c]));
    this.extent = pack.needs.map((_, c) =>
      pack.trees.reduce((sum, tree) => sum + (tree.parent[c] === ABSENT ? 0 : tree.extent[c]), 0));
  }

  countRoot(root) {
    const selection = new Selection(this.pack, root);
    return selection.possible ? this.#countRest(selection) : 0n;
  }

  guide(selection) {
    return {
      countWithout: (c) => {
        const mark = selection.trail.length;
        selection.decide(c, OUT);
        const count = this.#countRest(selection);
        selection.undo(mark);
        return count;
      },
      follow() {},
    };
  }

  #countRest({ state, size }) {
    const free = [];
    for (let c = 0; c < state.length; c++) if (state[c] === FREE) free.push(c);
    // Each generator yields the sets whose T it needs, so deep trees use no call stack.
    const stack = [this.#solve(free)];
    let result;
    while (stack.length) {
      const { done, value } = stack.at(-1).next(result);
      if (done) stack.pop();
      else stack.push(this.#solve(value));
      result = value;
    }
    return this.algebra.total(result, size);
  }

  *#solve(free) {
    const { algebra, pack, known } = this;
    this.stepsLeft -= free.length;
    if (this.stepsLeft < 0) refuse('too-tangled', `gave up counting the pack "${pack.id}"`);
    let product = algebra.one;
    for (const part of this.#split(free)) {
      const key = String.fromCharCode(...part);
      if (!known.has(key)) {
        // The context with most below it tends to cut the part into the most pieces.
        const c = part.reduce((a, b) => (this.extent[b] > this.extent[a] ? b : a));
        const without = yield this.#remove(part, c, pack.neededBy).rest;
        const { rest, sized } = this.#remove(part, c, pack.needs);
        known.set(key, algebra.add(without, algebra.shift(yield rest, sized)));
      }
      product = algebra.multiply(product, known.get(key));
    }
    return product;
  }

  /** Closes and returns all open contexts that `links` lead to from c. */
  #reach(c, links) {
    const { open } = this;
    const found = [c];
    open[c] = 0;
    for (const member of found) {
      for (const other of links[member]) {
        if (open[other]) found.push(other);
        open[other] = 0;
      }
    }
    return found;
  }

  #split(free) {
    const parts = [];
    for (const c of free) this.open[c] = 1;
    for (const c of free) if (this.open[c]) parts.push(this.#reach(c, this.links).sort((a, b) => a - b));
    return parts;
  }

  #remove(part, c, links) {
    for (const member of part) this.open[member] = 1;
    const sized = this.#reach(c, links).reduce((sum, member) => sum + this.pack.sized[member], 0);
    const rest = part.filter((member) => this.open[member]);
    for (const member of rest) this.open[member] = 0;
    return { rest, sized };
  }
}
