import { scaled, settling, type Signal } from '../../kernel/analog/shape'
import { Component } from '../../kernel/component'
import { OPEN, toShape, toVolts } from '../../kernel/drive'
import { type Driver, Net } from '../../kernel/net'
import { OutputTerminal } from '../analog/terminals'
import type { AdditionalFunction } from '../gpio/additional-function'
import type { DacMode } from './modes'

/** DS10198 Table 82: with 5 kΩ to VSSA or 25 kΩ to VDDA, the buffer stays this far from the rails. */
const HEADROOM_VOLTS = 0.2
const LOAD_TO_VSSA = 5e3
const LOAD_TO_VDDA = 25e3
/** Stands for the few picofarads inside the chip, which hold a voltage against no load at all. */
const HELD_OHMS = 1e9

/** The analog side of one channel: the ladder, the buffer, and the switches to the pin and to the on-chip node. */
export class DacOutput extends Component {
  /** What the ADCs, comparators and amplifiers see. It floats unless the mode connects it. */
  readonly node = new Net(this.context, this.name)
  private readonly nodeDriver: Driver = this.node.driver('DAC')
  private readonly pin: OutputTerminal
  /** `signal` is the voltage behind the output resistance. */
  private readonly state = this.keep('output', { mode: null as DacMode | null, signal: 0 as Signal })

  constructor(
    pin: AdditionalFunction,
    private readonly vref: Net,
  ) {
    super(pin.context, pin.name)
    this.pin = new OutputTerminal(pin)
  }

  /** Null while the channel is off. */
  get mode(): DacMode | null {
    return this.state.mode
  }

  /** Sets the switches. Nothing is driven until `put`. */
  route(mode: DacMode | null): void {
    const { state, node, pin } = this
    if (state.mode?.toPin && state.mode.onChip) node.disconnect(pin.net)
    state.mode = mode
    state.signal = 0
    this.nodeDriver.set(OPEN)
    pin.use(mode?.toPin === true)
    if (mode?.toPin && mode.onChip) node.connect(pin.net)
  }

  /** Settles to `share` of VREF+. */
  put(share: number): void {
    const { state } = this
    const { mode } = state
    if (!mode) return
    const { circuit } = this.context.world
    const target = scaled(this.vref.signal, share)
    state.signal =
      typeof target === 'number'
        ? settling(this.scheduler.instant, circuit.valueOf(state.signal), target, mode.tau)
        : target
    const drive = toShape(state.signal, mode.buffered ? mode.ohms + this.saturationOhms(share) : mode.ohms)
    if (mode.toPin) this.pin.drive(drive)
    else this.nodeDriver.set(drive)
  }

  /** The hold phase. A pin has only the capacitor that the board gives it; the on-chip node has its own. */
  hold(): void {
    const { mode, pin } = this
    if (mode?.toPin) pin.drive(mode.onChip ? toVolts(pin.net.volts, HELD_OHMS) : OPEN)
  }

  /** Near a rail the buffer loses its grip: unloaded it gets there, and the rated load keeps it 0.2 V away. */
  private saturationOhms(share: number): number {
    const top = this.vref.volts
    const span = top - HEADROOM_VOLTS
    const volts = share * top
    if (span <= HEADROOM_VOLTS) return 0
    if (volts > span) return (LOAD_TO_VSSA * (volts - span)) / span
    return volts < HEADROOM_VOLTS ? (LOAD_TO_VDDA * (HEADROOM_VOLTS - volts)) / span : 0
  }
}
