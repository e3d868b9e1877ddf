import type { Cell } from '../../kernel/cell'
import type { Clock, TickTimer } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Load } from '../../kernel/loads'
import type { Net } from '../../kernel/net'
import type { Line } from '../../kernel/signal'
import { US } from '../../kernel/time'
import { LastingFault } from '../analog/lasting-fault'
import { Terminal } from '../analog/terminals'
import type { DmaRequest } from '../dma/channel'
import type { AdditionalFunction } from '../gpio/additional-function'
import type { Trigger, TriggerTap } from '../tim/trigger'
import { lsiOff, notOnChip, reportUnserved } from './findings'
import { type DacMode, MODES } from './modes'
import { DacOutput } from './output'
import { type Phases, SampleHold } from './sample-hold'
import { WaveGenerator } from './wave-generator'

export interface DacPorts {
  /** PCLK1 behind the block's gate. */
  readonly clock: Clock
  readonly lsi: Clock
  readonly irq: Line
  readonly vref: Net
  readonly pins: readonly AdditionalFunction[]
  /** TSELx from 0 to 6. */
  readonly triggers: readonly Trigger[]
  /** False in Stop 2. */
  alive(): boolean
}

/** The registers in which channel 1 has the low half and channel 2 the high one. */
export type SharedRegisters = Record<'cr' | 'sr' | 'ccr' | 'mcr' | 'shhr' | 'shrr', Cell>

/** A channel's bits in its half of DAC_CR and DAC_SR. */
export const EN = 1 << 0
export const CEN = 1 << 14
const TEN = 1 << 2
const DMAEN = 1 << 12
const DMAUDR = 1 << 13
const CAL_FLAG = 1 << 14
const BWST = 1 << 15

const SOFTWARE = 7
const FULL_SCALE = 4096
/** In cycles of PCLK1, and of LSI. */
const WRITE_CYCLES = 1
const TRIGGER_CYCLES = 3
const BUSY_CYCLES = 3
/** DS10198 Table 82: one step of OTRIM moves the buffer by 1.5 mV in 3.6 V. */
const TRIM_STEP = 1.5e-3 / 3.6
const TRIM_TIME = 50 * US
/** An assumption: each part has its own. They cancel the buffers' offsets exactly. */
export const FACTORY_TRIMS = [17, 14]

const RESET_STATE = { dhr: 0, dor: 0, tsample: 0, served: false }

/** One channel of the DAC, from its data holding register to its output. */
export class DacChannel extends Component {
  readonly state = this.keep('state', { ...RESET_STATE })
  readonly output: DacOutput
  readonly request: DmaRequest = { line: this.line('DMA request'), acknowledge: () => this.acknowledge() }
  private readonly generator = this.keep('generator', new WaveGenerator())
  private readonly transfer: TickTimer
  private readonly busy: TickTimer
  private readonly wakeUp = this.timer('wake-up', () => this.convert())
  private readonly trimming = this.timer('trimming', () => this.compareOffset())
  private readonly sampleHold: SampleHold
  private readonly taps: readonly TriggerTap[]
  private readonly load: Load
  private readonly lsiFault: LastingFault
  private readonly terminals: Terminal[] = []

  constructor(
    readonly number: number,
    private readonly registers: SharedRegisters,
    private readonly ports: DacPorts,
  ) {
    super(ports.vref.context, `DAC1 channel ${number}`)
    const { context, name } = this
    this.output = new DacOutput(ports.pins[number - 1], ports.vref)
    this.transfer = this.tickTimer('transfer', ports.clock, () => this.loadDor())
    this.busy = this.tickTimer('busy', ports.lsi, () => this.setFlag(BWST, false))
    const lengths = (): Phases => ({
      sample: this.state.tsample + 1,
      hold: this.half(registers.shhr),
      refresh: this.half(registers.shrr),
    })
    this.sampleHold = new SampleHold(context, name, ports.lsi, lengths, () => this.followPhase())
    this.taps = ports.triggers.map((trigger) => trigger.tap(name, (level) => level && this.trigger(TRIGGER_CYCLES)))
    this.load = context.loads.add(name, 'T82')
    this.lsiFault = new LastingFault(context, lsiOff(this, ports.lsi))
    ports.lsi.onChange(() => this.lsiFault.review())
    ports.vref.observe(() => this.drive())
  }

  get enabled(): boolean {
    return this.has(EN)
  }

  get calibrating(): boolean {
    return (this.half(this.registers.cr) & (EN | CEN)) === CEN
  }

  get mode(): DacMode {
    return MODES[this.half(this.registers.mcr)]
  }

  get writingSampleTime(): boolean {
    return this.busy.pending
  }

  get interrupting(): boolean {
    return (this.half(this.registers.sr) & this.half(this.registers.cr) & DMAUDR) !== 0
  }

  /** The on-chip node as an input of another block, such as `COMP1_INM`. */
  terminal(role: string): Terminal {
    const terminal = new Terminal(this.output.node, notOnChip(this, role))
    this.terminals.push(terminal)
    return terminal
  }

  reset(): void {
    Object.assign(this.state, RESET_STATE)
    this.transfer.cancel()
    this.busy.cancel()
    this.configure()
  }

  writeDhr(value: number): void {
    this.state.dhr = value
    if (!this.has(TEN)) this.trigger(WRITE_CYCLES)
  }

  writeSampleTime(value: number): void {
    this.state.tsample = value
    this.setFlag(BWST, true)
    this.busy.afterTicks(BUSY_CYCLES)
  }

  softwareTrigger(): void {
    if (this.has(TEN) && this.selection === SOFTWARE) this.trigger(WRITE_CYCLES)
  }

  /** DAC_CR has changed, or the power mode. */
  configure(): void {
    const { state, output, enabled } = this
    const selected = enabled && this.has(TEN) ? this.selection : SOFTWARE
    this.taps.forEach((tap, index) => tap.listen(index === selected))
    if (this.wave === 0) this.generator.reset()
    if (!this.has(TEN) && state.dor !== state.dhr) this.trigger(WRITE_CYCLES)
    if (!this.has(DMAEN)) {
      state.served = false
      this.request.line.set(false)
    }
    const on = enabled && this.ports.alive()
    if (on !== (output.mode !== null)) {
      this.sampleHold.stop()
      output.route(on ? this.mode : null)
      this.wakeUp.after(on ? this.mode.wakeUp : Infinity)
    }
    if (!this.calibrating) {
      this.trimming.cancel()
      this.setFlag(CAL_FLAG, false)
    } else if (!this.trimming.pending) this.trimming.after(TRIM_TIME)
    this.updateLoad()
    this.lsiFault.review()
    for (const terminal of this.terminals) terminal.review()
  }

  /** OTRIMx has changed. */
  retrim(): void {
    if (this.calibrating) this.trimming.after(TRIM_TIME)
    this.drive()
  }

  private half(register: Cell): number {
    return (register.value >>> (16 * (this.number - 1))) & 0xffff
  }

  private has(bit: number): boolean {
    return (this.half(this.registers.cr) & bit) !== 0
  }

  private setFlag(bit: number, on: boolean): void {
    const { sr } = this.registers
    const mask = bit << (16 * (this.number - 1))
    sr.value = on ? sr.value | mask : sr.value & ~mask
  }

  private get selection(): number {
    return (this.half(this.registers.cr) >>> 3) & 7
  }

  private get wave(): number {
    return (this.half(this.registers.cr) >>> 6) & 3
  }

  /** In steps of OTRIM. */
  private get offset(): number {
    return this.half(this.registers.ccr) - FACTORY_TRIMS[this.number - 1]
  }

  private trigger(cycles: number): void {
    if (!this.transfer.pending && this.ports.clock.running) this.transfer.afterTicks(cycles)
  }

  private loadDor(): void {
    const { state, wave } = this
    const triggered = this.has(TEN)
    const mamp = (this.half(this.registers.cr) >>> 8) & 15
    state.dor = Math.min(state.dhr + (triggered && wave > 0 ? this.generator.next(wave, mamp) : 0), FULL_SCALE - 1)
    this.convert()
    if (triggered && this.has(DMAEN) && this.selection !== SOFTWARE) this.askForData()
  }

  /** Requests are not queued, and after an underrun there are none until firmware has cleared the flag. */
  private askForData(): void {
    const { line } = this.request
    if (this.half(this.registers.sr) & DMAUDR) return
    if (!line.level) return line.set(true)
    this.setFlag(DMAUDR, true)
    if (this.interrupting) this.ports.irq.set(true)
    // After some data it is how a one-shot transfer ends.
    if (!this.state.served) reportUnserved(this)
  }

  private acknowledge(): void {
    this.state.served = true
    this.request.line.set(false)
  }

  private convert(): void {
    if (this.output.mode?.sampled && !this.wakeUp.pending) this.sampleHold.sample()
    else this.drive()
  }

  private followPhase(): void {
    if (this.sampleHold.holding) this.output.hold()
    else this.drive()
    this.updateLoad()
  }

  private drive(): void {
    const { mode } = this.output
    if (!mode || this.wakeUp.pending || this.sampleHold.holding) return
    const share = this.state.dor / FULL_SCALE + (mode.buffered ? this.offset * TRIM_STEP : 0)
    this.output.put(Math.min(Math.max(share, 0), 1))
  }

  private compareOffset(): void {
    this.setFlag(CAL_FLAG, this.mode.buffered && this.offset >= 0)
  }

  private updateLoad(): void {
    this.load.set(this.has(EN | CEN) ? this.mode.amps * this.sampleHold.duty : 0)
  }
}
