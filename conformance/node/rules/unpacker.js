// A pack's count and lines, up to a maximum size (SPEC section 3).
import { plain, polynomials } from './algebra.js';
import { linePrinter } from './line.js';
import { ParallelCounter, sharedParents } from './parallel.js';
import { Selection } from './selection.js';
import { TangledCounter } from './tangled.js';

export class Unpacker {
  #counter;
  #rootCounts;
  #print;

  /** `maxSize` is a BigInt, or undefined for no bound. */
  constructor(pack, maxSize) {
    this.pack = pack;
    // A bound that no rule can pass would only make counting slower.
    const largest = pack.sized.reduce((sum, sized) => sum + sized, 1);
    this.maxSize = maxSize < largest ? Number(maxSize) : Infinity;
  }

  count() {
    if (!this.#rootCounts) {
      const { pack, maxSize } = this;
      const algebra = maxSize === Infinity ? plain : polynomials(maxSize);
      const above = sharedParents(pack);
      this.#counter = above ? new ParallelCounter(pack, algebra, above) : new TangledCounter(pack, algebra);
      this.#rootCounts = pack.roots.map((root) => this.#counter.countRoot(root));
    }
    return this.#rootCounts.reduce((sum, count) => sum + count, 0n);
  }

  /** Counts only in order to skip, so listing from the first rule never gives up. */
  *lines(skip = 0n) {
    if (skip) this.count();
    for (const [i, root] of this.pack.roots.entries()) {
      if (skip && skip >= this.#rootCounts[i]) {
        skip -= this.#rootCounts[i];
        continue;
      }
      this.#print ??= linePrinter(this.pack);
      const selection = new Selection(this.pack, root);
      for (const _ of selection.walk(this.maxSize, skip, this.#counter)) yield this.#print(selection);
      skip = 0n;
    }
  }
}
