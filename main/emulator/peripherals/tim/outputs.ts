import { Component } from '../../kernel/component'
import { range } from '../numbered'
import { Counter } from './counter'
import { Forecast } from './forecast'
import { INPUT } from './modes'
import { OutputPin } from './output-pin'
import { delayed, type Pattern, pattern, steadySince } from './pattern'
import { CCE, CCNE, CCNP, CCP } from './registers'
import type { Tim } from './tim'

/** In ticks of tDTS, by the ranges of TIMx_BDTR.DTG. */
function deadTimeOf(dtg: number): number {
  if (dtg < 0x80) return dtg
  if (dtg < 0xc0) return (64 + (dtg & 0x3f)) * 2
  return (32 + (dtg & 0x1f)) * (dtg < 0xe0 ? 8 : 16)
}

/** What went into a dead-time generator last, and the tick since which that had had its first level. */
interface History {
  input: Pattern | null
  since: number
}

/** From OCxREFC to the pins: enables, polarity, dead time, off states and commutation (RM0351 26.3.15 and 26.3.19). */
export class Outputs extends Component {
  /** OCx of channels 1 to 4, and OCxN of those that have one. */
  readonly main: readonly OutputPin[]
  readonly complementary: readonly OutputPin[]
  private readonly forecast: Forecast
  private readonly histories: History[]
  private readonly state = this.keep('outputs', {
    /** The active copies of CCxE and CCxNE, where TIMx_CCER has them. */
    enables: 0,
    /** MOE as the outputs last saw it, and the tick on which it changed. */
    on: false,
    switchedAt: -Infinity,
    /** The tick up to which the waves on the pins are right. */
    validUntil: Infinity,
  })

  constructor(private readonly tim: Tim) {
    super(tim.context, tim.name)
    const { channels, complementary } = tim.features
    const pin = (name: string): OutputPin =>
      new OutputPin(tim.context, tim.pin(name), tim.clock, () => tim.act(() => this.invalidate()))
    this.main = range(Math.min(channels, 4), 1).map((number) => pin(`CH${number}`))
    this.complementary = range(complementary, 1).map((number) => pin(`CH${number}N`))
    this.forecast = new Forecast(new Counter(tim, tim.modes))
    this.histories = this.keep(
      'dead times',
      this.complementary.map(() => ({ input: null, since: 0 })),
    )
  }

  get validUntil(): number {
    return this.state.validUntil
  }

  /** MOE, which a timer without a break input does not need. */
  get on(): boolean {
    return this.tim.bdtr.MOE || this.complementary.length === 0
  }

  /** CCxE and CCxNE in force. */
  enablesOf(channel: number): number {
    return this.tim.modes.outputs & (1 << channel) ? (this.state.enables >>> (4 * channel)) & (CCE | CCNE) : 0
  }

  /** OCx as other blocks see it: ahead of the dead time, and low while it is off. */
  levelOf(channel: number): boolean {
    const { tim } = this
    if (!(this.enablesOf(channel) & CCE)) return false
    if (!this.on) return tim.bdtr.OSSI && tim.idleLevel(channel, false)
    return ((tim.counter.outputs & (1 << channel)) !== 0) !== ((tim.controlOf(channel) & CCP) !== 0)
  }

  /** Takes over OCxM, CCxE and CCxNE. With CCPC, those of complementary channels wait for a commutation. */
  transfer(commutation: boolean): void {
    const { tim, state } = this
    const waiting = tim.cr2.CCPC && !commutation ? this.complementary.length : 0
    let entering = 0
    for (let channel = 0; channel < tim.features.channels; channel++) {
      const mode = tim.modeOf(channel)
      if (channel < waiting && mode !== INPUT && tim.modes.outputs & (1 << channel)) continue
      if (tim.modes.set(channel, mode)) entering |= 1 << channel
      if (!tim.preloads(channel)) tim.counter.compare.load(channel)
    }
    const held = (1 << (4 * waiting)) - 1
    state.enables = (state.enables & held) | (tim.ccer.value & ~held)
    tim.counter.follow(entering)
    this.invalidate()
  }

  invalidate(): void {
    this.state.validUntil = -Infinity
  }

  retune(): void {
    for (const pin of [...this.main, ...this.complementary]) pin.retune()
    this.invalidate()
  }

  reset(): void {
    Object.assign(this.state, { on: false, switchedAt: -Infinity })
    for (const history of this.histories) history.input = null
  }

  /** Brings the pins up to date, if what they play has run out. */
  refresh(tick: number): void {
    const { tim, state, main, complementary, forecast, on } = this
    if (tick < state.validUntil) return
    if (on !== state.on) state.switchedAt = tick
    state.on = on
    let routed = 0
    for (let i = 0; i < main.length; i++) if (main[i].routed || complementary.at(i)?.routed) routed |= 1 << i
    forecast.make(tim.counter, tick, tim.counting && (routed & tim.modes.outputs) !== 0, routed)
    state.validUntil = tick + forecast.validity
    for (let i = 0; i < main.length; i++) {
      if (!(routed & (1 << i))) continue
      if (i < complementary.length) this.drivePair(i, forecast.of(i))
      else this.driveSingle(i, forecast.of(i))
    }
  }

  private driveSingle(channel: number, reference: Pattern): void {
    const { tim } = this
    const pin = this.main[channel]
    if (!this.enablesOf(channel) || !(this.on || tim.bdtr.OSSI)) pin.release()
    else if (this.on) pin.drive(reference, (tim.controlOf(channel) & CCP) !== 0)
    else pin.drive(pattern(reference.tick, tim.idleLevel(channel, false)), false)
  }

  /** The manual's table of output control bits for complementary channels. */
  private drivePair(channel: number, reference: Pattern): void {
    const { tim, state } = this
    const { OSSI, OSSR, DTG } = tim.bdtr
    const { tick } = reference
    const enables = this.enablesOf(channel)
    const deadTime = deadTimeOf(DTG) * tim.samplingDivider
    const mainLow = (tim.controlOf(channel) & CCP) !== 0
    const otherLow = (tim.controlOf(channel) & CCNP) !== 0
    const since = this.remember(channel, reference)
    let main: Pattern | null = null
    let other: Pattern | null = null

    if (this.on && enables === (CCE | CCNE)) {
      const age = Math.min(deadTime, tick - since, OSSI ? tick - state.switchedAt : Infinity)
      const input = this.settled(reference, age, deadTime)
      main = delayed(input, true, age, deadTime)
      other = delayed(input, false, age, deadTime)
    } else if (this.on && enables) {
      const off = OSSR ? pattern(tick, false) : null
      main = enables === CCE ? reference : off
      other = enables === CCE ? off : reference
    } else if (enables && OSSI) {
      // Both go inactive at once. After a dead time one may go to an active idle level, but never both.
      const mainActive = tim.idleLevel(channel, false) !== mainLow
      const otherActive = tim.idleLevel(channel, true) !== otherLow
      const idle = pattern(tick, mainActive !== otherActive && !tim.breaks.heldInactive)
      main = delayed(idle.level && mainActive ? idle : pattern(tick, false), true, tick - state.switchedAt, deadTime)
      other = delayed(idle.level && otherActive ? idle : pattern(tick, false), true, tick - state.switchedAt, deadTime)
    }
    if (main) this.main[channel].drive(main, mainLow)
    else this.main[channel].release()
    if (other) this.complementary[channel].drive(other, otherLow)
    else this.complementary[channel].release()
  }

  /** Returns the tick since which the reference has had its level. */
  private remember(channel: number, reference: Pattern): number {
    const history = this.histories[channel]
    history.since = history.input ? steadySince(history.input, history.since, reference) : -Infinity
    history.input = reference
    return history.since
  }

  /** A dead time that is running now may be unlike those to come. Then the first period plays alone. */
  private settled(reference: Pattern, age: number, deadTime: number): Pattern {
    const { tick, level, edges, period } = reference
    if (period === 0 || age === Math.min(deadTime, period - edges[edges.length - 1])) return reference
    this.state.validUntil = Math.min(this.state.validUntil, tick + period)
    return pattern(tick, level, edges)
  }
}
