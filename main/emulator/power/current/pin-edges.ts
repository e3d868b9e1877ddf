import { Component } from '../../kernel/component'
import { lengthOf, SECOND } from '../../kernel/time'
import { edgesUpTo, type Wave } from '../../kernel/wave'
import type { Pad } from '../../peripherals/gpio/pad'
import { ageOf } from '../../peripherals/gpio/phases'

/** DS10198 Table 70: the pin alone, with no track and nothing on it. */
const PIN_FARADS = 5e-12

/** What it takes to lift a pin's capacitance, DS10198 6.3.5. */
export class PinEdges extends Component {
  /** The last voltage seen; and if a single frame was playing then, its edges so far and their height. */
  private readonly state = this.keep('edges', { volts: 0, frame: null as Wave | null, edges: 0, swing: 0 })

  constructor(private readonly pad: Pad) {
    super(pad.context, pad.name)
  }

  /** The mean current of a periodic wave. */
  get amps(): number {
    const { wave } = this.pad.net
    if (!wave?.period) return 0
    return (PIN_FARADS * this.swing * (wave.edges.length / 2) * SECOND) / lengthOf(wave.period, wave.unit)
  }

  /** The charge of all other rising edges since the last call: those that firmware writes, and those of a frame. */
  takeCoulombs(): number {
    const { state } = this
    const { net } = this.pad
    const { wave, shape } = net
    // An analog signal has no edges, and nothing counts as rising from Infinity.
    const volts = shape ? Infinity : net.volts
    let lifted = state.frame ? this.closeFrame(state.frame) : 0
    if (!shape && volts > state.volts && this.lifts) lifted += volts - state.volts
    if (!Number.isNaN(volts)) state.volts = volts
    if (wave?.period === 0) {
      state.frame = wave
      state.edges = edgesUpTo(wave, ageOf(wave, this.scheduler))
      state.swing = this.swing
    }
    return PIN_FARADS * lifted
  }

  /** Whether it is the chip that lifts the pin. */
  private get lifts(): boolean {
    const { output, pullResistor } = this.pad
    return output.high.rail > 0 || pullResistor.high.rail > 0
  }

  /** How far it does so at each rising edge of its wave. */
  private get swing(): number {
    const { net, output } = this.pad
    return (output.wave && this.lifts && net.highVolts - net.lowVolts) || 0
  }

  /** Returns the volts of its rising edges, added up. */
  private closeFrame(frame: Wave): number {
    const { state } = this
    const edges = edgesUpTo(frame, ageOf(frame, this.scheduler))
    const startsLow = Number(!frame.level)
    const rises = ((edges + startsLow) >> 1) - ((state.edges + startsLow) >> 1)
    const falls = edges - state.edges - rises
    state.volts += state.swing * (rises - falls)
    state.frame = null
    return state.swing * rises
  }
}
