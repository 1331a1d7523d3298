// What counts are worked out in (SPEC 3.4): numbers, or polynomials in x under a maximum size.

/** x is 1. */
export const plain = {
  one: 1n,
  add: (a, b) => a + b,
  shift: (a) => a,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  total: (a) => a,
};

/** Arrays of coefficients, cut to `maxSize` terms. They are never changed once made. */
export function polynomials(maxSize) {
  const one = [1n];
  return {
    one,
    add(a, b) {
      const [long, short] = a.length < b.length ? [b, a] : [a, b];
      return long.map((value, i) => (short[i] ? value + short[i] : value));
    },
    shift(a, power) {
      if (power >= maxSize) return [];
      return new Array(power).fill(0n).concat(a.slice(0, maxSize - power));
    },
    multiply(a, b) {
      if (a === one || b === one) return a === one ? b : a;
      const product = new Array(Math.min(maxSize, a.length + b.length - 1)).fill(0n);
      for (let j = 0; j < b.length; j++) {
        const [factor, stop] = [b[j], Math.min(a.length, maxSize - j)];
        for (let i = 0; i < stop; i++) product[i + j] += factor === 1n ? a[i] : a[i] * factor;
      }
      return product;
    },
    // Exact although terms were cut, since a divisor's constant term is always 1.
    divide(a, b) {
      if (a === b) return one;
      const quotient = a.slice();
      for (let i = 0; i < a.length; i++) {
        const [factor, stop] = [quotient[i], Math.min(b.length, a.length - i)];
        if (!factor) continue;
        for (let j = 1; j < stop; j++) quotient[i + j] -= b[j] === 1n ? factor : factor * b[j];
      }
      while (quotient.at(-1) === 0n) quotient.pop();
      return quotient;
    },
    /** The number of ways to go on from a selection that already has this size. */
    total(a, size) {
      return a.slice(0, Math.max(0, maxSize - size + 1)).reduce((sum, value) => sum + value, 0n);
    },
  };
}
