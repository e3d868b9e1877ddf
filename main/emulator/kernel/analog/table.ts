import { Span } from './span'

/** Sampled data. It never changes once registered, so shapes and snapshots only name it. */
export interface Samples {
  readonly values: Float32Array
  /** The position of each value, from 0 and never falling. Without them, value `i` is at `i`. */
  readonly positions?: Float64Array
  /** Whether each value holds until the next, rather than running to it in a straight line. */
  readonly stepped: boolean
  /** The position at which it starts over, or 0 to hold the last value for ever. */
  readonly lap: number
}

/** Segments under one leaf of the tree. */
const BLOCK = 16

/** Samples as a function of position, with the span of any stretch in logarithmic time. */
export class Table {
  /** The low-pass's output at each sample. */
  private readonly filtered: Float64Array | null = null
  private readonly leaves: number
  /** A binary tree in heap order: the least and the most of each node. */
  private readonly tree: Float64Array

  /** With a `tau` above 0, in units of position, it is the samples after a low-pass that has long settled. */
  constructor(
    readonly samples: Samples,
    private readonly tau = 0,
  ) {
    if (tau > 0) {
      this.filtered = new Float64Array(samples.values.length)
      this.filter(this.filtered)
    }
    this.leaves = Math.floor((samples.values.length - 1) / BLOCK)
    this.tree = new Float64Array(4 * this.leaves)
    for (let node = 2 * this.leaves - 1; node > 0; node--) {
      const span = new Span()
      const first = (node - this.leaves) * BLOCK
      if (first >= 0) this.scan(first, first + BLOCK, span)
      else this.addNode(2 * node + 1, this.addNode(2 * node, span))
      this.tree[2 * node] = span.min
      this.tree[2 * node + 1] = span.max
    }
  }

  valueAt(position: number): number {
    const index = this.indexAt(position)
    return this.valueIn(index, position - this.positionOf(index))
  }

  /** How far it is to the next sample, if each segment is divided into `parts`. */
  untilNext(position: number, parts: number): number {
    const index = this.indexAt(position)
    const width = this.widthOf(index) / parts
    return width - ((position - this.positionOf(index)) % width)
  }

  /** Adds the values from one position to another, both included and in the same lap. */
  fold(from: number, to: number, into: Span): Span {
    const first = this.indexAt(from)
    const last = this.indexAt(to)
    const begin = from - this.positionOf(first)
    const end = to - this.positionOf(last)
    if (first === last) return this.addPart(first, begin, end, into)
    this.addPart(first, begin, this.widthOf(first), into)
    this.addPart(last, 0, end, into)
    let low = Math.ceil((first + 1) / BLOCK)
    let high = Math.floor(last / BLOCK)
    if (low >= high) return this.scan(first + 1, last, into)
    this.scan(first + 1, low * BLOCK, into)
    this.scan(high * BLOCK, last, into)
    for (low += this.leaves, high += this.leaves; low < high; low >>= 1, high >>= 1) {
      if (low & 1) this.addNode(low++, into)
      if (high & 1) this.addNode(--high, into)
    }
    return into
  }

  private filter(filtered: Float64Array): void {
    const { values, lap } = this.samples
    const last = values.length - 1
    const run = (from: number): void => {
      filtered[0] = from
      for (let i = 0; i < last; i++) filtered[i + 1] = this.valueIn(i, this.widthOf(i))
    }
    run(lap > 0 ? 0 : values[0])
    // Settled, a lap ends where it began.
    if (lap > 0) run(this.valueIn(last, this.widthOf(last)) / -Math.expm1(-lap / this.tau))
  }

  private positionOf(index: number): number {
    return this.samples.positions?.[index] ?? index
  }

  private widthOf(index: number): number {
    const { values, lap } = this.samples
    return (index + 1 < values.length ? this.positionOf(index + 1) : lap || Infinity) - this.positionOf(index)
  }

  private indexAt(position: number): number {
    const { positions, values } = this.samples
    if (!positions) return Math.min(Math.floor(position), values.length - 1)
    let low = 1
    let high = positions.length
    while (low < high) {
      const middle = (low + high) >>> 1
      if (positions[middle] <= position) low = middle + 1
      else high = middle
    }
    return low - 1
  }

  private slopeOf(index: number): number {
    const { values, stepped } = this.samples
    const width = stepped ? 0 : this.widthOf(index)
    return width > 0 ? (values[(index + 1) % values.length] - values[index]) / width : 0
  }

  private valueIn(index: number, offset: number): number {
    const { filtered, tau } = this
    const value = this.samples.values[index]
    const slope = this.slopeOf(index)
    if (!filtered) return value + slope * offset
    const settled = -Math.expm1(-offset / tau)
    return filtered[index] + (value - filtered[index]) * settled + slope * (offset - tau * settled)
  }

  private addPart(index: number, from: number, to: number, into: Span): Span {
    const { filtered, tau } = this
    into.add(this.valueIn(index, from)).add(this.valueIn(index, to))
    if (!filtered || this.samples.stepped) return into
    // The output of a low-pass turns where it meets its input.
    const turn = tau * Math.log1p((filtered[index] - this.samples.values[index]) / (this.slopeOf(index) * tau))
    return turn > from && turn < to ? into.add(this.valueIn(index, turn)) : into
  }

  private scan(from: number, to: number, into: Span): Span {
    for (let index = from; index < to; index++) this.addPart(index, 0, this.widthOf(index), into)
    return into
  }

  private addNode(node: number, into: Span): Span {
    return into.add(this.tree[2 * node]).add(this.tree[2 * node + 1])
  }
}
