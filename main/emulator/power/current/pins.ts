import { Component } from '../../kernel/component'
import { ampsInto } from '../../kernel/drive'
import type { Driver } from '../../kernel/net'
import { lengthOf, MS, SECOND } from '../../kernel/time'
import { dutyOf, edgesUpTo, levelAt, type Wave } from '../../kernel/wave'
import type { Pad } from '../../peripherals/gpio/pad'
import type { Contribution, Share, Unknown } from './draw'
import { type Part, partOf } from './draw-table'
import { Memo } from './memo'

/** The datasheet warns of this current and gives no figure. An assumption: at most this much for each pin. */
export const FLOATING_INPUT_AMPS = 100e-6
/** DS10198 Table 70: the pin's own capacitance, and VIL and VIH as shares of VDD. */
const PIN_FARADS = 5e-12
const MID_LEVEL = { from: 0.3, to: 0.7 }
/** Less than this is rounding in the net's voltage. */
const LEAST_AMPS = 1e-11
/** A load on a faster wave counts with its mean, and on a slower one edge by edge. */
const LONGEST_MEAN_PERIOD = 20 * MS
const MOST_PARTS = 64

export interface PinPorts {
  put(part: Part): void
  addEdges(coulombs: number): void
}

function audible(amps: number): number {
  return amps > LEAST_AMPS ? amps : 0
}

/** The currents of one pin: its pull resistor, what it drives, its edges, and the board's parts on it. */
export class PinMeter extends Component {
  /** `volts` is the last voltage that the pin had, and `wave` the single frame that it was playing then. */
  private readonly state = this.keep('meter', { volts: 0, wave: null as Wave | null, edges: 0, swing: 0 })
  private readonly nextEdge = this.timer('meter', () => this.update())
  private readonly none = partOf(this.name)
  private readonly parts = new Memo<Part>(MOST_PARTS)
  /** What the estimator has from this pin; unknown after a restore. */
  private part: Part | undefined = this.none
  /** Scratch for `update`. */
  private pull = 0
  private load = 0
  private board = 0
  private boardPart = ''
  private swingingPull = 0

  constructor(
    private readonly pad: Pad,
    private readonly ports: PinPorts,
  ) {
    super(pad.context, pad.name)
    const update = (): void => this.update()
    pad.net.observe(update)
    pad.onChange(update)
    this.context.supply.onChange(update)
    this.context.world.store.onRestore(() => (this.part = undefined))
  }

  private update(): void {
    const { net } = this.pad
    const { wave } = net
    const period = wave ? lengthOf(wave.period, wave.unit) : 0
    this.chargeEdges()
    this.pull = this.load = this.board = 0
    this.boardPart = ''
    let followed = false
    this.swingingPull = 0
    if (net.shape) this.boundPull()
    else if (this.loaded) {
      followed = wave !== null && (period === 0 || period > LONGEST_MEAN_PERIOD)
      const high = !wave ? 0 : followed ? Number(levelAt(wave, this.elapsed(wave))) : dutyOf(wave)
      if (high < 1) this.measure(false, 1 - high)
      if (high > 0) this.measure(true, high)
    }
    if (followed) this.nextEdge.after(net.steadyUntil - this.scheduler.now)
    else if (this.nextEdge.pending) this.nextEdge.cancel()
    // DS10198 6.3.5: volts × frequency × capacitance.
    this.publish(wave && period > 0 ? (PIN_FARADS * this.swing * (wave.edges.length / 2) * SECOND) / period : 0)
  }

  /** Whether current has a way through the net. */
  private get loaded(): boolean {
    let connected = 0
    for (const { low, high } of this.pad.net.drivers) if (low.ohms !== Infinity || high.ohms !== Infinity) connected++
    return connected > 1
  }

  /** Whether it is the chip that lifts the pin. */
  private get lifts(): boolean {
    const { output, pullResistor } = this.pad
    return output.high.rail > 0 || pullResistor.high.rail > 0
  }

  /** How far the chip lifts the pin at each rising edge of its wave. */
  private get swing(): number {
    const { net, output } = this.pad
    return (output.wave && this.lifts && net.highVolts - net.lowVolts) || 0
  }

  /** Books the rising edges that are no part of a steady clock: those written by firmware, and those of a frame. */
  private chargeEdges(): void {
    const { state } = this
    const { wave, shape, volts } = this.pad.net
    let lifted = 0
    if (state.wave) {
      const edges = edgesUpTo(state.wave, this.elapsed(state.wave))
      const firstRises = Number(!state.wave.level)
      lifted = state.swing * (((edges + firstRises) >> 1) - ((state.edges + firstRises) >> 1))
      if (edges % 2 !== state.edges % 2) state.volts += state.swing * (edges % 2 === firstRises ? 1 : -1)
    }
    if (volts > state.volts && !shape && this.lifts) lifted += volts - state.volts
    if (!Number.isNaN(volts)) state.volts = volts
    state.wave = wave?.period === 0 ? wave : null
    state.edges = state.wave ? edgesUpTo(state.wave, this.elapsed(state.wave)) : 0
    state.swing = state.wave ? this.swing : 0
    if (lifted > 0) this.ports.addEdges(PIN_FARADS * lifted)
  }

  /** Adds the currents of one phase of the net's wave, which lasts for `weight` of the time. */
  private measure(high: boolean, weight: number): void {
    const { net, output, pullResistor } = this.pad
    const volts = high ? net.highVolts : net.lowVolts
    if (Number.isNaN(volts)) return
    const pull = this.ampsOf(pullResistor, high, volts)
    const sourced = Math.max(0, this.ampsOf(output, high, volts))
    let supplied = sourced + Math.max(0, pull)
    let leds = 0
    let largest = 0
    for (const driver of net.drivers) {
      if (driver === output || driver === pullResistor || driver.net.context !== this.context) continue
      const amps = this.ampsOf(driver, high, volts)
      if (amps > 0 && driver.high.rail > 0) supplied += amps
      if (amps < 0 && driver.low.diode) leds -= amps
      // An LED or a resistor names the current better than the switch in series with it.
      const rank = Math.abs(amps) > LEAST_AMPS ? driver.high.ohms : 0
      if (rank > largest && rank !== Infinity) {
        largest = rank
        this.boardPart = driver.name
      }
    }
    const load = Math.max(0, sourced - leds + Math.min(0, pull))
    this.pull += weight * audible(Math.abs(pull))
    this.load += weight * audible(load)
    this.board += weight * audible(supplied - load - Math.abs(pull))
  }

  /** Under an analog signal only its bounds are known: the least current counts, and the rest is a range. */
  private boundPull(): void {
    const { net, pullResistor } = this.pad
    const atLow = this.ampsOf(pullResistor, false, net.lowVolts)
    const atHigh = this.ampsOf(pullResistor, true, net.highVolts)
    this.pull = atLow * atHigh > 0 ? audible(Math.min(Math.abs(atLow), Math.abs(atHigh))) : 0
    this.swingingPull = audible(Math.max(Math.abs(atLow), Math.abs(atHigh)) - this.pull)
  }

  private ampsOf({ wave, low, high }: Driver, phase: boolean, volts: number): number {
    const isHigh = wave !== null && (this.pad.net.wave ? phase : levelAt(wave, this.elapsed(wave)))
    return ampsInto(isHigh ? high : low, volts, this.context.supply.vdd)
  }

  /** Why the input buffer may be conducting, if it may. */
  private get doubt(): string | undefined {
    const { pad } = this
    const { wave, lowVolts, highVolts } = pad.net
    const { vdd } = this.context.supply
    if (wave || highVolts <= MID_LEVEL.from * vdd || lowVolts >= MID_LEVEL.to * vdd || !pad.inputEnabled)
      return undefined
    if (!Number.isNaN(lowVolts)) return 'Inputs at mid-level'
    // JTDO is an output with no pull from reset on, and the datasheet's own conditions do not depend on it.
    return pad.name === 'PB3' && pad.mode === 'alternate' && pad.alternate === 0 ? undefined : 'Floating inputs'
  }

  private publish(switching: number): void {
    const { pull, load, board, boardPart, swingingPull, doubt } = this
    let part = this.none
    if (pull > 0 || load > 0 || board > 0 || switching > 0 || swingingPull > 0 || doubt) {
      const way = this.pad.pullResistor.high.rail
      const node = this.parts.root
        .at(way)
        .at(doubt)
        .at(boardPart)
        .at(switching)
        .at(swingingPull)
        .at(pull)
        .at(load)
        .at(board)
      part = node.value ?? this.parts.remember(node, partOf(this.name, this.describe(switching, doubt)))
    }
    if (part !== this.part) this.ports.put((this.part = part))
  }

  private describe(switching: number, doubt: string | undefined): Contribution {
    const { name: pin, pullResistor } = this.pad
    const share = (name: string, amps: number, source: string): Share[] =>
      amps > 0 ? [{ name, amps, source, kind: 'pin', pin }] : []
    const unknowns: Unknown[] = doubt ? [{ name: doubt, lowAmps: 0, highAmps: FLOATING_INPUT_AMPS, pins: [pin] }] : []
    if (this.swingingPull > 0) {
      unknowns.push({ name: 'Pulls under an analog signal', lowAmps: 0, highAmps: this.swingingPull, pins: [pin] })
    }
    return {
      shares: [
        ...share(`${pin} pull-${pullResistor.high.rail > 0 ? 'up' : 'down'}`, this.pull, 'T70'),
        ...share(`${pin} load`, this.load, 'circuit'),
        ...share(`${pin} switching`, switching, 'T70'),
      ],
      board: share(this.boardPart ? `${this.boardPart} on ${pin}` : pin, this.board, 'circuit'),
      unknowns,
    }
  }

  private elapsed(wave: Wave): number {
    return this.scheduler.now - this.scheduler.offsetOf(wave.start)
  }
}
