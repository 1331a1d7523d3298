// A client of RuleService (SPEC section 13).
import { setTimeout as sleep } from 'node:timers/promises';
import grpc from '@grpc/grpc-js';
import { checkLimit } from '../limits.js';
import { Refusal, refuse } from '../refusal.js';
import { checkHeader } from './header.js';
import { decodePack, emptyHeader, mergeHeader } from './messages.js';
import { Wire, bytesTag, encode, varintTag } from './wire.js';

const { UNAVAILABLE, CANCELLED, INTERNAL, UNKNOWN, DEADLINE_EXCEEDED, ABORTED } = grpc.status;
const BROKEN = new Set([UNAVAILABLE, CANCELLED, INTERNAL, UNKNOWN, DEADLINE_EXCEEDED, ABORTED]);
const RETRY_DELAYS_MS = [50, 200, 500, 1000, 2000, 4000, 4000];
const CLAIMS_PER_REQUEST = 256;

const same = (bytes) => bytes;
const method = (name) => [`/packedfmt.v1.RuleService/${name}`, same, same];

/** A status that carries an error name is the server's refusal. Others stay as they are. */
function translate(error) {
  const name = error.metadata?.get('packedfmt-error')[0];
  return name ? new Refusal(name, error.details.replace(/\s*\[[a-z-]+\]$/, '')) : error;
}

export class Service {
  #client;
  #metadata = new grpc.Metadata();

  constructor(address, token = process.env.PACKEDFMT_TOKEN) {
    const [scheme, target] = address.split('://');
    const credentials = scheme === 'grpcs' ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
    this.#client = new grpc.Client(target, credentials, {
      'grpc.initial_reconnect_backoff_ms': 100,
      'grpc.max_reconnect_backoff_ms': 1000,
      'grpc.service_config_disable_resolution': 1,
    });
    if (token) this.#metadata.set('authorization', `Bearer ${token}`);
  }

  close() {
    this.#client.close();
  }

  /** Checks the header, and returns { packCount, fingerprint, features }. */
  async describe() {
    const response = await new Promise((resolve, reject) => {
      this.#client.makeUnaryRequest(...method('Describe'), encode([]), this.#metadata,
        (error, bytes) => (error ? reject(translate(error)) : resolve(bytes)));
    });
    const header = emptyHeader();
    const served = { packCount: 0, fingerprint: '' };
    new Wire(response).read({
      [bytesTag(1)]: (wire) => mergeHeader(wire.message(), header),
      [varintTag(2)]: (wire) => (served.packCount = wire.varint()),
      [bytesTag(4)]: (wire) => (served.fingerprint = wire.string()),
    });
    checkHeader(header);
    return { ...served, features: header.features };
  }

  /** After a broken call, asks again from the first pack that did not arrive whole. */
  async *packs({ packCount, fingerprint, features }) {
    let position = 0;
    for (let failures = 0; ; ) {
      const request = encode([[1, fingerprint], [2, position]]);
      const call = this.#client.makeServerStreamRequest(...method('StreamPacks'), request, this.#metadata);
      try {
        for await (const pack of joinParcels(responses(call), features)) {
          if (++position > packCount) refuse('malformed', `more than the ${packCount} packs described`);
          failures = 0;
          yield pack;
        }
        break;
      } catch (caught) {
        const error = translate(caught);
        if (!BROKEN.has(error.code)) throw error;
        if (failures === RETRY_DELAYS_MS.length) refuse('truncated', `lost at pack ${position}: ${error.message}`);
        await sleep(RETRY_DELAYS_MS[failures++]);
      } finally {
        call.cancel();
      }
    }
    if (position < packCount) refuse('truncated', `only ${position} of ${packCount} packs came`);
  }

  /** Sends { count, digest } for each pack in turn, and returns { agreed, difference }. */
  async verify({ fingerprint }, maxSize, claims) {
    let call;
    let ended = false;
    const outcome = new Promise((resolve) => {
      call = this.#client.makeClientStreamRequest(...method('Verify'), this.#metadata, (error, response) => {
        ended = true;
        resolve({ error, response });
      });
    });
    // The verdict comes at the first difference, and a write after that may never finish.
    const send = (fields) => new Promise((resolve) => {
      if (call.write(encode([[1, fingerprint], ...fields]))) return resolve();
      call.once('drain', resolve);
      outcome.then(resolve);
    });
    try {
      await send([[2, String(maxSize ?? '')]]);
      let position = 0;
      const batch = [];
      for await (const { count, digest } of claims) {
        if (ended) break;
        batch.push([3, encode([[1, position++], [2, count], [3, digest]])]);
        if (batch.length === CLAIMS_PER_REQUEST) await send(batch.splice(0));
      }
      if (!ended) await send(batch);
      call.end();
    } catch (error) {
      call.cancel();
      throw error;
    }
    const { error, response } = await outcome;
    if (error) throw translate(error);
    return decodeVerdict(new Wire(response));
  }
}

/** Gives the messages that came before a failure, which a stream's own iterator would drop. */
async function* responses(call) {
  let wake = () => {};
  let failure = null;
  let ended = false;
  call.on('readable', () => wake());
  call.on('error', (error) => wake((failure = error)));
  call.on('end', () => wake((ended = true)));
  const status = new Promise((resolve) => call.on('status', resolve));
  for (;;) {
    const message = call.read();
    if (message !== null) yield message;
    else if (failure || ended) break;
    else await new Promise((resolve) => (wake = resolve));
  }
  await status;
  if (failure) throw failure;
}

async function* joinParcels(messages, features) {
  let pieces = [];
  let pieceBytes = 0;
  for await (const message of messages) {
    const { packs, piece, continued } = decodeParcel(new Wire(message));
    const isPiece = piece.length || continued || pieces.length;
    if (isPiece && packs.length) refuse('malformed', 'whole packs came among the pieces of another');
    for (const pack of packs) yield decodePack(pack, features);
    if (!isPiece) continue;
    pieces.push(piece);
    checkLimit('MAX_FRAME_BYTES', (pieceBytes += piece.length));
    if (continued) continue;
    yield decodePack(new Wire(Buffer.concat(pieces)), features);
    [pieces, pieceBytes] = [[], 0];
  }
  if (pieces.length) refuse('truncated', 'the call ended between two pieces of a pack');
}

function decodeParcel(response) {
  const parcel = { packs: [], piece: Buffer.alloc(0), continued: false };
  response.read({
    [bytesTag(1)]: () => response.message().read({
      [bytesTag(1)]: (wire) => parcel.packs.push(wire.message()),
      [bytesTag(2)]: (wire) => (parcel.piece = wire.bytes()),
      [varintTag(3)]: (wire) => (parcel.continued = wire.varint() !== 0),
    }),
  });
  return parcel;
}

function decodeVerdict(response) {
  const verdict = { agreed: 0, difference: null };
  response.read({
    [varintTag(1)]: () => (verdict.agreed = response.varint()),
    [bytesTag(2)]: () => {
      const difference = (verdict.difference ??= { id: '', message: '' });
      response.message().read({
        [bytesTag(1)]: (wire) => (difference.id = wire.string()),
        [bytesTag(3)]: (wire) => (difference.message = wire.string()),
      });
    },
  });
  return verdict;
}
