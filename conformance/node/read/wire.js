// The protobuf wire format. It is decoded here because SPEC 6.2 and 6.3 fix what libraries leave
// open: a field of the wrong wire type is skipped, and a string that is not UTF-8 is refused.
import { isUtf8 } from 'node:buffer';
import { refuse } from '../refusal.js';

const [VARINT, FIXED64, BYTES, GROUP, GROUP_END, FIXED32] = [0, 1, 2, 3, 4, 5];

export const varintTag = (field) => field * 8 + VARINT;
export const bytesTag = (field) => field * 8 + BYTES;

const invalid = (why) => refuse('malformed', `not valid protobuf: ${why}`);

/** A cursor over one message. */
export class Wire {
  constructor(buffer, at = 0, end = buffer.length) {
    this.buffer = buffer;
    this.at = at;
    this.end = end;
  }

  get more() {
    return this.at < this.end;
  }

  /** Exact up to 2^53, which is enough to judge any length or number of packs. */
  varint() {
    let value = 0;
    for (let i = 0, scale = 1; i < 10 && this.more; i++, scale *= 128) {
      const byte = this.buffer[this.at++];
      // Bits above the 64th are dropped.
      value += (byte & (i < 9 ? 127 : 1)) * scale;
      if (byte < 128) return value;
    }
    return invalid('a varint does not end');
  }

  uint32() {
    const start = this.at;
    const value = this.varint();
    if (value < 2 ** 53) return value >>> 0;
    let low = 0;
    for (let i = 0; i < 5; i++) low |= (this.buffer[start + i] & 127) << (7 * i);
    return low >>> 0;
  }

  tag() {
    const tag = this.varint();
    if (tag < 8 || tag >= 2 ** 32) invalid('a field number is out of range');
    return tag;
  }

  #advance(length) {
    if (length > this.end - this.at) invalid('a field runs past its message');
    this.at += length;
    return this.at - length;
  }

  message() {
    return new Wire(this.buffer, this.#advance(this.varint()), this.at);
  }

  bytes() {
    return this.buffer.subarray(this.#advance(this.varint()), this.at);
  }

  string() {
    const start = this.#advance(this.varint());
    const text = this.buffer.toString('utf8', start, this.at);
    // Bad bytes decode as U+FFFD, so only then is a second look needed.
    if (text.includes('\ufffd') && !isUtf8(this.buffer.subarray(start, this.at))) {
      refuse('malformed', 'a string is not UTF-8');
    }
    return text;
  }

  /** Passes on the numbers of one repeated field, packed or not. */
  uint32s(tag, take) {
    if ((tag & 7) === VARINT) take(this.uint32());
    else for (const packed = this.message(); packed.more; ) take(packed.uint32());
  }

  skip(tag) {
    const groups = [];
    for (; ; tag = this.tag()) {
      const type = tag & 7;
      if (type === VARINT) this.varint();
      else if (type === FIXED64) this.#advance(8);
      else if (type === BYTES) this.#advance(this.varint());
      else if (type === FIXED32) this.#advance(4);
      else if (type === GROUP) groups.push(tag >>> 3);
      else if (type !== GROUP_END || groups.pop() !== tag >>> 3) invalid('a bad wire type');
      if (!groups.length) return;
    }
  }

  /** Reads the whole message, calling `handlers[tag]` for each field that has one. */
  read(handlers) {
    while (this.more) {
      const tag = this.tag();
      if (handlers[tag]) handlers[tag](this);
      else this.skip(tag);
    }
  }
}

function encodeVarint(value) {
  const bytes = [];
  for (; value > 127; value = Math.floor(value / 128)) bytes.push((value % 128) + 128);
  return Buffer.from([...bytes, value]);
}

/** Encodes [field, value] pairs, where a value is a number, a string or bytes. */
export function encode(fields) {
  return Buffer.concat(fields.flatMap(([field, value]) => {
    if (typeof value === 'number') return [encodeVarint(varintTag(field)), encodeVarint(value)];
    const bytes = Buffer.from(value);
    return [encodeVarint(bytesTag(field)), encodeVarint(bytes.length), bytes];
  }));
}
