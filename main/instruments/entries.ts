import type { Instant } from '../emulator/kernel/time'
import type { Wave } from '../emulator/kernel/wave'
import { Pyramid, Summary } from './pyramid'

/** A wave with the state and the value of each of its two phases. */
export interface Run {
  readonly wave: Wave
  readonly lowState: number
  readonly highState: number
  readonly lowValue: number
  readonly highValue: number
}

/** Marks the state of an entry that is a run. */
const RUN = 8
/** A run with its wave, as V8 lays them out, rounded up. */
const RUN_BYTES = 400

const CHUNK_BITS = 11
export const CHUNK = 1 << CHUNK_BITS
const IN_CHUNK = CHUNK - 1
const ENTRY_BYTES = 14
/** Entries under one leaf of the pyramid. */
const BLOCK = 32
const TWO_32 = 2 ** 32

/** Picoseconds below one second need 40 bits, so they are split over two arrays. */
class Chunk {
  private readonly buffer = new ArrayBuffer(CHUNK * ENTRY_BYTES)
  readonly seconds = new Uint32Array(this.buffer, 0, CHUNK)
  readonly picosLow = new Uint32Array(this.buffer, 4 * CHUNK, CHUNK)
  readonly values = new Float32Array(this.buffer, 8 * CHUNK, CHUNK)
  readonly picosHigh = new Uint8Array(this.buffer, 12 * CHUNK, CHUNK)
  readonly states = new Uint8Array(this.buffer, 13 * CHUNK, CHUNK)
  readonly runs = new Map<number, Run>()
}

/** The changes of one signal in order of time. Each entry is a steady value or a run, and holds until the next. */
export class Entries {
  length = 0
  private readonly chunks: Chunk[] = []
  private readonly pyramid = new Pyramid()
  private readonly scratch = new Summary()
  private runs = 0

  get bytes(): number {
    return this.chunks.length * CHUNK * ENTRY_BYTES + this.runs * RUN_BYTES + this.pyramid.bytes
  }

  /** How many chunks lie wholly under the pyramid, and so can be dropped. */
  get sealedChunks(): number {
    return Math.floor((this.pyramid.length * BLOCK) / CHUNK)
  }

  chunkBytes(chunk: number): number {
    return CHUNK * ENTRY_BYTES + this.chunks[chunk].runs.size * RUN_BYTES
  }

  seconds(index: number): number {
    return this.chunks[index >> CHUNK_BITS].seconds[index & IN_CHUNK]
  }

  picos(index: number): number {
    const chunk = this.chunks[index >> CHUNK_BITS]
    return chunk.picosHigh[index & IN_CHUNK] * TWO_32 + chunk.picosLow[index & IN_CHUNK]
  }

  time(index: number): Instant {
    return { seconds: this.seconds(index), picos: this.picos(index) }
  }

  /** Of a steady entry. */
  state(index: number): number {
    return this.chunks[index >> CHUNK_BITS].states[index & IN_CHUNK]
  }

  /** Of a steady entry. */
  value(index: number): number {
    return this.chunks[index >> CHUNK_BITS].values[index & IN_CHUNK]
  }

  run(index: number): Run | undefined {
    return this.state(index) === RUN ? this.chunks[index >> CHUNK_BITS].runs.get(index & IN_CHUNK) : undefined
  }

  /** Below 0, 0 or above 0 as the entry is before, at or after that moment. */
  compare(index: number, seconds: number, picos: number): number {
    return this.seconds(index) - seconds || this.picos(index) - picos
  }

  /** The entry in force at `moment`, or -1 before the first. */
  indexAt({ seconds, picos }: Instant): number {
    let low = 0
    let high = this.length
    while (low < high) {
      const middle = (low + high) >>> 1
      if (this.compare(middle, seconds, picos) <= 0) low = middle + 1
      else high = middle
    }
    return low - 1
  }

  push(seconds: number, picos: number, state: number, value: number): void {
    const index = this.length++
    const chunk = (this.chunks[index >> CHUNK_BITS] ??= new Chunk())
    const at = index & IN_CHUNK
    chunk.seconds[at] = seconds
    chunk.picosLow[at] = picos
    chunk.picosHigh[at] = picos / TWO_32
    chunk.states[at] = state
    chunk.values[at] = value
    // The last two entries may still be taken back, so they stay outside the pyramid.
    if (index % BLOCK === 1 && index > (this.pyramid.length + 1) * BLOCK) {
      this.scan(index - 1 - BLOCK, index - 1, this.scratch.clear())
      this.pyramid.push(this.scratch)
    }
  }

  pushRun(seconds: number, picos: number, run: Run): void {
    const index = this.length
    this.push(seconds, picos, RUN, NaN)
    this.chunks[index >> CHUNK_BITS].runs.set(index & IN_CHUNK, run)
    this.runs++
  }

  pop(): void {
    const index = --this.length
    if (this.state(index) !== RUN) return
    this.chunks[index >> CHUNK_BITS].runs.delete(index & IN_CHUNK)
    this.runs--
  }

  /** Adds entries `from` up to but not including `to`, with both phases of each run. */
  fold(from: number, to: number, into: Summary): void {
    const first = Math.ceil(from / BLOCK)
    const last = Math.min(Math.floor(to / BLOCK), this.pyramid.length)
    if (first >= last) return this.scan(from, to, into)
    this.scan(from, first * BLOCK, into)
    this.pyramid.fold(first, last, into)
    this.scan(last * BLOCK, to, into)
  }

  /** Forgets the first `count` chunks and numbers the remaining entries from 0. */
  dropChunks(count: number): void {
    for (const chunk of this.chunks.splice(0, count)) this.runs -= chunk.runs.size
    this.length -= count * CHUNK
    this.pyramid.drop((count * CHUNK) / BLOCK)
  }

  private scan(from: number, to: number, into: Summary): void {
    for (let index = from; index < to; index++) {
      const { states, values, runs } = this.chunks[index >> CHUNK_BITS]
      const at = index & IN_CHUNK
      const run = states[at] === RUN && runs.get(at)
      if (run) {
        into.add(run.lowState, run.lowValue, run.lowValue)
        into.add(run.highState, run.highValue, run.highValue)
      } else into.add(states[at], values[at], values[at])
    }
  }
}
