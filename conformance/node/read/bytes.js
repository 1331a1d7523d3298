// Sequential reading, the same for files, pipes and zip entries.
import { closeSync, openSync, readSync } from 'node:fs';

const PIECE_BYTES = 1 << 16;

/** Without a `start` this never seeks, so that pipes work. */
export function* filePieces(path, start = null, length = Infinity) {
  const fd = openSync(path, 'r');
  try {
    for (let done = 0; done < length; ) {
      const piece = Buffer.allocUnsafe(Math.min(PIECE_BYTES, length - done));
      const size = readSync(fd, piece, 0, piece.length, start === null ? null : start + done);
      if (!size) return;
      done += size;
      yield piece.subarray(0, size);
    }
  } finally {
    closeSync(fd);
  }
}

export class ByteReader {
  #pieces;
  #held = Buffer.alloc(0);

  /** `pieces` is an iterator of buffers, asynchronous or not. */
  constructor(pieces) {
    this.#pieces = pieces;
  }

  /** The next `length` bytes, or fewer at the end. */
  async peek(length) {
    const parts = [this.#held];
    for (let size = this.#held.length; size < length; size += parts.at(-1).length) {
      const { done, value } = await this.#pieces.next();
      if (done) break;
      parts.push(value);
    }
    if (parts.length > 1) this.#held = Buffer.concat(parts);
    return this.#held.subarray(0, length);
  }

  async read(length) {
    const bytes = await this.peek(length);
    this.#held = this.#held.subarray(bytes.length);
    return bytes;
  }

  async close() {
    await this.#pieces.return();
  }
}
