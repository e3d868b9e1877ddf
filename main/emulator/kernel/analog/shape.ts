import { type Instant, START } from '../time'
import type { Wave } from '../wave'

/** An exponential approach to a level. Like every `tau`, its time constant is in picoseconds. */
export interface Settling {
  readonly kind: 'settling'
  readonly start: Instant
  readonly from: number
  readonly to: number
  readonly tau: number
}

export interface Sine {
  readonly kind: 'sine'
  readonly start: Instant
  readonly hertz: number
  /** In periods. */
  readonly phase: number
  /** The peak. */
  readonly amplitude: number
  readonly offset: number
}

/** A table of samples, played at `rate` of its units a second from position `phase`. */
export interface Playback {
  readonly kind: 'playback'
  readonly table: string
  readonly start: Instant
  readonly rate: number
  readonly phase: number
  readonly gain: number
  readonly offset: number
  /** Above 0, the table as it leaves a low-pass that has long settled. */
  readonly tau: number
}

/** A {@link Wave} between two voltages. */
export interface Pulses {
  readonly kind: 'pulses'
  readonly wave: Wave
  readonly low: number
  readonly high: number
  /** Above 0, the wave as it leaves a low-pass that has long settled. */
  readonly tau: number
}

export interface Sum {
  readonly kind: 'sum'
  readonly terms: readonly Shape[]
}

/** `level` where the input is at `knee`, with a slope on each side, the two not opposite in sign: a rail or a diode. */
export interface Bend {
  readonly kind: 'bend'
  readonly input: Shape
  readonly knee: number
  readonly level: number
  readonly below: number
  readonly above: number
}

/** A voltage as a function of time, in plain, immutable data. `Shapes` evaluates it. */
export type Shape = Settling | Sine | Playback | Pulses | Sum | Bend

/** A shape, or steady volts. */
export type Signal = Shape | number

export function settling(start: Instant, from: number, to: number, tau: number): Signal {
  return tau > 0 && from !== to && !Number.isNaN(from) ? { kind: 'settling', start, from, to, tau } : to
}

export function sine(wanted: Pick<Sine, 'hertz' | 'amplitude'> & Partial<Omit<Sine, 'kind'>>): Sine {
  return { kind: 'sine', start: START, phase: 0, offset: 0, ...wanted }
}

/** `shape` × `gain` + `offset`. */
export function amplified(shape: Shape, gain: number, offset: number): Shape {
  if (gain === 1 && offset === 0) return shape
  switch (shape.kind) {
    case 'settling': {
      // Spelled out, since a spread is slow and this runs for each sample of a DAC.
      const { kind, start, from, to, tau } = shape
      return { kind, start, from: from * gain + offset, to: to * gain + offset, tau }
    }
    case 'sine':
      return { ...shape, amplitude: shape.amplitude * gain, offset: shape.offset * gain + offset }
    case 'playback':
      return { ...shape, gain: shape.gain * gain, offset: shape.offset * gain + offset }
    case 'pulses':
      return { ...shape, low: shape.low * gain + offset, high: shape.high * gain + offset }
    case 'sum':
      return { kind: 'sum', terms: shape.terms.map((term, i) => amplified(term, gain, i === 0 ? offset : 0)) }
    case 'bend':
      return { ...shape, level: shape.level * gain + offset, below: shape.below * gain, above: shape.above * gain }
  }
}

export function scaled(signal: Signal, gain: number, offset = 0): Signal {
  if (typeof signal === 'number') return signal * gain + offset
  return gain === 0 ? offset : amplified(signal, gain, offset)
}

export function added(a: Signal, b: Signal): Signal {
  if (typeof a === 'number') return scaled(b, 1, a)
  if (typeof b === 'number') return amplified(a, 1, b)
  return { kind: 'sum', terms: [...termsOf(a), ...termsOf(b)] }
}

function termsOf(shape: Shape): readonly Shape[] {
  return shape.kind === 'sum' ? shape.terms : [shape]
}

export function bentValue({ knee, level, below, above }: Omit<Bend, 'kind' | 'input'>, input: number): number {
  return level + (input - knee) * (input < knee ? below : above)
}

/** What a bend is while its input stays on one side of the knee. */
export function branch({ knee, level }: Pick<Bend, 'knee' | 'level'>, input: Signal, slope: number): Signal {
  return scaled(input, slope, level - knee * slope)
}
