import type { Modes } from './modes'
import type { TimRegisters } from './registers'

const CHANNEL_5 = 1 << 4

/** Channels 1 and 2 are partners, and so are 3 and 4. */
function partnersOf(channels: number): number {
  return ((channels & 0b0101) << 1) | ((channels & 0b1010) >> 1)
}

function merge(old: number, fresh: number, mask: number): number {
  return (old & ~mask) | (fresh & mask)
}

/** The comparators of all channels and their OCxREF signals (RM0351 26.3.9 to 26.3.14, 26.3.18 and 26.3.21). */
export class Compare {
  static readonly STATE = ['values', 'groups', 'references', 'below', 'held', 'cleared', 'triggered']

  /** The active copies of TIMx_CCRx, and of GC5C1 to GC5C3. */
  readonly values: Float64Array
  private groups = 0
  private references = 0
  /** The last result of each PWM comparison. */
  private below = 0
  /** The channels that ETRF is clearing now, and those that it has cleared since the last update. */
  private held = 0
  private cleared = 0
  /** Whether a retriggerable pulse is under way. */
  private triggered = false

  constructor(
    private readonly registers: TimRegisters,
    readonly modes: Modes,
  ) {
    this.values = new Float64Array(registers.features.channels)
  }

  /** Whether the next update changes anything here. */
  get pending(): boolean {
    const { values, registers } = this
    if (this.triggered || this.cleared !== this.held || this.groups !== registers.groups) return true
    for (let i = 0; i < values.length; i++) {
      if (this.modes.outputs & (1 << i) && values[i] !== registers.compareValue(i)) return true
    }
    return false
  }

  /** OCxREFC, which is OCxREF outside the combined and asymmetric modes. */
  outputs(down: boolean): number {
    const { ored, anded, asymmetric } = this.modes
    const own = this.references & ~this.cleared
    const partners = partnersOf(own)
    let outputs = (own | (partners & ored)) & (partners | ~anded)
    if (down) outputs = merge(outputs, partners, asymmetric)
    return own & CHANNEL_5 ? outputs : outputs & ~this.groups
  }

  /** The channels whose compare values shape the outputs of `channels`. */
  shaping(channels: number): number {
    const { ored, anded, asymmetric } = this.modes
    return channels | partnersOf(channels & (ored | anded | asymmetric)) | (channels & this.groups ? CHANNEL_5 : 0)
  }

  repeats(other: Compare): boolean {
    return this.references === other.references
  }

  copy(other: Compare): void {
    for (let i = 0; i < this.values.length; i++) this.values[i] = other.values[i]
    this.groups = other.groups
    this.references = other.references
    this.below = other.below
    this.held = other.held
    this.cleared = other.cleared
    this.triggered = other.triggered
  }

  reset(): void {
    this.values.fill(0)
    this.groups = this.references = this.below = this.held = this.cleared = 0
    this.triggered = false
  }

  load(channel: number): void {
    this.values[channel] = this.registers.compareValue(channel)
    if (1 << channel === CHANNEL_5) this.groups = this.registers.groups
  }

  update(): void {
    for (let i = 0; i < this.values.length; i++) this.load(i)
    this.cleared = this.held
    this.triggered = false
  }

  /** The outputs whose compare value the counter never reaches. */
  above(top: number): number {
    let channels = 0
    for (let i = 0; i < this.values.length; i++) if (this.values[i] > top) channels |= 1 << i
    return channels & this.modes.outputs
  }

  /** The counter has counted to `count`. Returns the channels that match. */
  arrive(count: number, down: boolean): number {
    const { values, modes } = this
    let matches = 0
    for (let i = 0; i < values.length; i++) if (values[i] === count) matches |= 1 << i
    this.references =
      ((this.references | (matches & modes.setting)) & ~(matches & modes.clearing)) ^ (matches & modes.toggling)
    this.follow(count, down, 0)
    return matches & modes.outputs
  }

  /** A PWM reference moves only when its comparison changes, or when the channel is among those `entering` the mode. */
  follow(count: number, down: boolean, entering: number): void {
    const { values, modes } = this
    const limit = down ? count - 1 : count
    let below = 0
    for (let i = 0; i < values.length; i++) if (limit < values[i]) below |= 1 << i
    const pulse = this.triggered ? below : down ? 0 : -1
    let references = merge(this.references, below ^ modes.inverted, ((below ^ this.below) | entering) & modes.pwm)
    references = merge(references, pulse ^ modes.inverted, modes.retriggerable)
    this.references = (references | modes.forcedHigh) & ~modes.forcedLow
    this.below = below
  }

  /** An edge of TRGI starts retriggerable pulses, and is a match for the `fast` PWM channels (OCxFE). */
  trigger(fast: number, down: boolean): void {
    const { modes } = this
    this.triggered = modes.retriggerable !== 0
    this.references = merge(this.references, down ? ~modes.inverted : modes.inverted, fast & modes.pwm)
  }

  /** ETRF clears these channels, unless they are forced, and they stay clear up to an update after it has gone. */
  hold(channels: number): void {
    const forced = this.modes.forcedHigh | this.modes.forcedLow
    this.held = channels & ~forced
    this.cleared = (this.cleared | channels) & ~forced
  }
}
