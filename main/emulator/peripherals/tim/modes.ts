import type { Store } from '../../kernel/store'

/** Values of OCxM. */
const ACTIVE_ON_MATCH = 1
const INACTIVE_ON_MATCH = 2
const TOGGLE = 3
const FORCED_INACTIVE = 4
const FORCED_ACTIVE = 5
const COMBINED_OR = 12
const COMBINED_AND = 13
const PWM = [6, 7, COMBINED_OR, COMBINED_AND, 14, 15]
const RETRIGGERABLE = [8, 9]
const ASYMMETRIC = [14, 15]

/** In place of OCxM, for a channel that captures. */
export const INPUT = -1

/** The output compare modes in force, as masks of channels, so that all channels take a step at once. */
export class Modes {
  outputs = 0
  setting = 0
  clearing = 0
  toggling = 0
  forcedLow = 0
  forcedHigh = 0
  pwm = 0
  retriggerable = 0
  /** Mode 2 of any kind. */
  inverted = 0
  ored = 0
  anded = 0
  asymmetric = 0
  private readonly modes: number[]

  constructor(store: Store, name: string, channels: number) {
    this.modes = store.keep(name, new Array<number>(channels).fill(0))
    store.onRestore(() => this.decode())
    this.decode()
  }

  /** Returns whether the mode has changed. */
  set(channel: number, mode: number): boolean {
    if (this.modes[channel] === mode) return false
    this.modes[channel] = mode
    this.decode()
    return true
  }

  private decode(): void {
    const where = (test: (mode: number) => boolean): number =>
      this.modes.reduce((mask, mode, channel) => (test(mode) ? mask | (1 << channel) : mask), 0)
    const among = (...modes: number[]): number => where((mode) => modes.includes(mode))
    this.outputs = where((mode) => mode !== INPUT)
    this.setting = among(ACTIVE_ON_MATCH)
    this.clearing = among(INACTIVE_ON_MATCH)
    this.toggling = among(TOGGLE)
    this.forcedLow = among(FORCED_INACTIVE)
    this.forcedHigh = among(FORCED_ACTIVE)
    this.pwm = among(...PWM)
    this.retriggerable = among(...RETRIGGERABLE)
    this.inverted = where((mode) => mode > FORCED_ACTIVE && mode % 2 === 1)
    this.ored = among(COMBINED_OR)
    this.anded = among(COMBINED_AND)
    this.asymmetric = among(...ASYMMETRIC)
  }
}
