// One root's selections, in order (SPEC 3.2 and 3.3).

export const FREE = 0;
export const IN = 1;
export const OUT = 2;

/** The sets In and Out, with a trail so that choices can be undone. */
export class Selection {
  constructor(pack, root) {
    this.pack = pack;
    this.root = root;
    this.state = new Uint8Array(pack.length);
    this.trail = [];
    this.size = 1;
    this.possible = this.#start();
  }

  #start() {
    const { pack, root, state } = this;
    for (const { order, place, extent } of pack.trees) {
      for (let i = 0; i < place[root]; i++) state[order[i]] = OUT;
      for (let i = place[root] + extent[root]; i < order.length; i++) state[order[i]] = OUT;
    }
    state[root] = IN;
    // Only an edge within a tree's subtree can join Out to the rest.
    const forced = [];
    for (const tree of pack.trees) {
      const from = tree.place[root];
      for (let i = from + 1; i < from + tree.extent[root]; i++) {
        const d = tree.order[i];
        const p = tree.parent[d];
        if (p === root) {
          if (tree.obligatory[d]) forced.push(d);
        } else if (state[p] === OUT) this.decide(d, OUT);
        else if (state[d] === OUT && tree.obligatory[d]) this.decide(p, OUT);
      }
    }
    // Out now has all that needs it, so the root is possible unless it needs Out directly.
    if (forced.some((d) => state[d] === OUT)) return false;
    for (const d of forced) this.decide(d, IN);
    return true;
  }

  /** Adds needed({c}) to In, or needing({c}) to Out. Neither passes through a decided context. */
  decide(c, side) {
    const { state, trail, pack } = this;
    if (state[c] !== FREE) return;
    const links = side === IN ? pack.needs : pack.neededBy;
    state[c] = side;
    for (let i = trail.push(c) - 1; i < trail.length; i++) {
      if (side === IN) this.size += pack.sized[trail[i]];
      for (const other of links[trail[i]]) {
        if (state[other] !== FREE) continue;
        state[other] = side;
        trail.push(other);
      }
    }
  }

  undo(mark) {
    const { state, trail, pack } = this;
    while (trail.length > mark) {
      const c = trail.pop();
      if (state[c] === IN) this.size -= pack.sized[c];
      state[c] = FREE;
    }
  }

  /** Yields each time `state` is a whole selection, from number `skip`, which must exist, on. */
  *walk(maxSize, skip = 0n, counter = null) {
    if (!this.possible || this.size > maxSize) return;
    const { state, trail } = this;
    const untried = []; // The choices whose second branch is still to come.
    // Passing over a few selections is cheaper than counting at each choice of a deep tree.
    const few = BigInt(state.length);
    const guide = skip > few ? counter.guide(this) : null;
    let c = 0;
    for (;;) {
      for (; c < state.length; c++) {
        if (state[c] !== FREE) continue;
        const mark = trail.length;
        if (skip > few) {
          const first = guide.countWithout(c);
          const side = skip < first ? OUT : IN;
          guide.follow(c, side);
          if (side === IN) {
            skip -= first;
            this.decide(c, IN);
            continue;
          }
        }
        untried.push(c, mark);
        this.decide(c, OUT);
      }
      if (skip) skip--;
      else yield;
      do {
        if (!untried.length) return;
        this.undo(untried.pop());
        c = untried.pop();
        this.decide(c, IN);
      } while (this.size > maxSize);
    }
  }
}
