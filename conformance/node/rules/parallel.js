// Counts and skips in parallel packs, by the product W of SPEC 3.4.
import { TOP } from './pack.js';
import { FREE, OUT } from './selection.js';

/** Each context's nearest shared proper ancestor, or null if the pack is tangled. */
export function sharedParents({ trees, shared, length }) {
  const above = new Array(length).fill(null);
  for (const { order, parent, obligatory } of trees) {
    for (const c of order) {
      const p = parent[c];
      if (p !== TOP && !shared[c] && !obligatory[c]) return null;
      const nearest = p === TOP || shared[p] ? p : above[p];
      if (above[c] !== null && above[c] !== nearest) return null;
      above[c] = nearest;
    }
  }
  return above;
}

export class ParallelCounter {
  constructor(pack, algebra, above) {
    this.algebra = algebra;
    this.above = above;
    this.weights = new Array(pack.length).fill(algebra.one);
    for (const d of pack.trees[0].order.toReversed()) {
      if (!pack.shared[d] || above[d] === TOP) continue;
      const factor = pack.sized[d] ? this.#optional(this.weights[d]) : this.weights[d];
      this.weights[above[d]] = algebra.multiply(this.weights[above[d]], factor);
    }
  }

  #optional(weight) {
    return this.algebra.add(this.algebra.one, this.algebra.shift(weight, 1));
  }

  countRoot(root) {
    return this.algebra.total(this.weights[root], 1);
  }

  /**
   * Counts the branches of one descent of `walk`. A choice changes only the factors on the path
   * above it, so these are divided out and replaced, which is far cheaper than counting afresh.
   */
  guide(selection) {
    const { algebra, above } = this;
    const { multiply, divide, one } = algebra;
    const { pack, state, root } = selection;
    // A context that is not sized comes and goes with the nearest sized one above it, its head.
    const head = new Array(pack.length);
    for (const { order } of pack.trees) {
      for (const c of order) {
        head[c] = (pack.shared[c] && pack.sized[c]) || above[c] === TOP ? c : head[above[c]];
      }
    }
    const weights = this.weights.slice();
    let whole = weights[root];
    let path, others, without;
    return {
      countWithout: (c) => {
        path = [head[c]];
        while (state[above[path.at(-1)]] === FREE) path.push(head[above[path.at(-1)]]);
        // For each step up, and lastly for the whole: the product of the factors off the path,
        // and the product with c left out.
        [others, without] = [[], []];
        path.forEach((d, i) => {
          const product = i + 1 < path.length ? weights[path[i + 1]] : whole;
          others.push(divide(product, this.#optional(weights[d])));
          without.push(multiply(others[i], i ? this.#optional(without[i - 1]) : one));
        });
        return algebra.total(without.at(-1), selection.size);
      },
      follow: (c, side) => {
        if (side === OUT) {
          whole = without.pop();
          without.forEach((weight, i) => (weights[path[i + 1]] = weight));
        } else {
          whole = others.reduce((a, b) => multiply(a, b), weights[path[0]]);
        }
      },
    };
  }
}
