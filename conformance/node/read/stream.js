// The stream form (SPEC section 6), plain or compact (section 17).
import { crc32 } from 'node:zlib';
import { checkLimit } from '../limits.js';
import { refuse } from '../refusal.js';
import { checkHeader } from './header.js';
import { decodeBatch, emptyHeader, mergeHeader } from './messages.js';
import { Wire, varintTag } from './wire.js';

const MAGIC = Buffer.from('89504b440d0a1a0a', 'hex');
const [HEADER, BATCH, END] = [1, 2, 3];
const COMPACT = 'compact';

export async function* streamPacks(reader) {
  const magic = await reader.read(MAGIC.length);
  if (!magic.length || !magic.equals(MAGIC.subarray(0, magic.length))) {
    refuse('not-packedfmt', 'neither a stream nor an archive');
  }
  const nextFrame = frameReader(reader);
  let frame = await nextFrame();
  if (frame.kind !== HEADER) refuse('malformed', 'the first frame is not a Header');
  const header = mergeHeader(frame.wire, emptyHeader());
  const features = header.features.filter((feature) => feature !== COMPACT);
  checkHeader({ ...header, features });
  // Each kind of frame that may come next, and what gives its packs.
  const decoders = header.features.includes(COMPACT)
    ? (await import('./compact.js')).compactDecoders(features)
    : { [BATCH]: (wire) => decodeBatch(wire, features) };

  let packs = 0;
  while ((frame = await nextFrame()).kind in decoders) {
    for (const pack of decoders[frame.kind](frame.wire)) {
      packs++;
      yield pack;
    }
  }
  if (frame.kind !== END) refuse('malformed', `a frame of kind ${frame.kind} after ${packs} packs`);
  let stated = 0;
  frame.wire.read({ [varintTag(1)]: (wire) => (stated = wire.varint()) });
  if (stated !== packs) refuse('malformed', `the End frame counts ${stated} packs, not ${packs}`);
  if ((await reader.read(1)).length) refuse('trailing-data', 'bytes follow the End frame');
}

function frameReader(reader) {
  let crc = crc32(MAGIC);
  let offset = MAGIC.length;
  const checked = async (length) => {
    const bytes = await reader.read(length + 4);
    if (bytes.length < length + 4) refuse('truncated', 'the stream stops before its end');
    // zlib starts afresh when it is given a null buffer, which an empty one can be.
    if (length) crc = crc32(bytes.subarray(0, length), crc);
    if (crc !== bytes.readUInt32LE(length)) {
      refuse('checksum-mismatch', `the check at byte ${offset + length} fails`);
    }
    offset += bytes.length;
    return bytes.subarray(0, length);
  };
  return async () => {
    const head = await checked(5);
    const length = head.readUInt32LE(1);
    checkLimit('MAX_FRAME_BYTES', length);
    return { kind: head[0], wire: new Wire(await checked(length)) };
  };
}
