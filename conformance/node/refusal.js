/** A failure with one of the error names of SPEC sections 11 and 13.2. */
export class Refusal extends Error {
  constructor(errorName, message) {
    super(message);
    this.errorName = errorName;
  }
}

export function refuse(errorName, message) {
  throw new Refusal(errorName, message);
}
