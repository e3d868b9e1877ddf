import type { Clock } from '../../kernel/clock'
import type { Net } from '../../kernel/net'
import type { Register } from '../../kernel/register'
import type { Line } from '../../kernel/signal'
import type { DmaRequest } from '../dma/channel'
import type { Pad } from '../gpio/pad'
import type { Trigger } from '../tim/trigger'
import type { AdcCommon } from './common'
import { Control } from './control'
import { reportDmaOverrun, reportForbiddenChange, reportStaleData } from './findings'
import { Inputs } from './inputs'
import { ContextQueue } from './queue'
import { AdcRegisters, type Command, EOC, type FlagName, type GroupName, type Idle, OVR } from './registers'
import { formatted } from './result'
import { Sequencer } from './sequencer'
import { whyStuck } from './stuck'
import { type AdcTriggerName, TriggerSelector } from './triggers'
import { watch } from './watchdogs'

export type AdcNumber = 1 | 2 | 3

/** Cycles from a trigger to its conversion, and one more to abort a regular one (DS10198 Table 76). */
const LATENCY = 2

export interface AdcPorts {
  readonly irq: Line
  /** ADCx_AWD1_OUT to ADCx_AWD3_OUT. */
  readonly watchdogOutputs: readonly Line[]
  /** By channel. */
  readonly pads: ReadonlyMap<number, Pad>
  /** The DAC's outputs as blocks on the chip see them. */
  readonly dacOutputs: readonly Net[]
  trigger(name: AdcTriggerName): Trigger
}

/** One analog-to-digital converter, RM0351 chapter 16. */
export class Adc extends AdcRegisters<AdcPorts> {
  declare readonly ports: AdcPorts
  readonly clock: Clock
  readonly dma: DmaRequest = { line: this.line('dma'), acknowledge: (last) => this.acknowledge(last) }
  readonly control: Control
  readonly sequencer: Sequencer
  readonly inputs: Inputs
  readonly queue = new ContextQueue(this)
  private readonly regularTrigger = new TriggerSelector(this, 'regular')
  private readonly injectedTrigger = new TriggerSelector(this, 'injected')
  /** For findings: OVR alone has kept a result from DR; the DMA's last transfer ended its block. */
  private readonly state = this.keep('data', { stale: false, blockDone: false })

  constructor(
    readonly common: AdcCommon,
    readonly number: AdcNumber,
    ports: AdcPorts,
  ) {
    super(common.context, `ADC${number}`, ports)
    this.clock = common.clock
    this.control = new Control(this)
    this.sequencer = new Sequencer(this)
    this.inputs = new Inputs(this)
  }

  get isSlave(): boolean {
    return this.number === 2 && this.common.dual
  }

  /** The CFGR that gives CONT, AUTDLY, DISCEN, DISCNUM, JDISCEN, JQM and JAUTO: a slave follows its master's. */
  get modes(): Adc['cfgr'] {
    return this.isSlave ? this.common.master.cfgr : this.cfgr
  }

  /** The other ADC, if the dual mode ties this group to it. */
  partner(group: GroupName): Adc | undefined {
    const { common, number } = this
    if (number === 3 || !common.ties(group)) return undefined
    return number === 1 ? common.slave : common.master
  }

  /** The ADC whose trigger starts this group. */
  leader(group: GroupName): Adc {
    return this.number === 2 && this.common.ties(group) ? this.common.master : this
  }

  bySoftware(group: GroupName): boolean {
    const leader = this.leader(group)
    return (group === 'regular' ? leader.regularTrigger : leader.injectedTrigger).bySoftware
  }

  /** A trigger of this ADC, which in a dual mode goes to the slave as well or instead. */
  fire(group: GroupName, bySoftware: boolean): void {
    this.sequencer.wake()
    const slave = this.partner(group)
    const only = slave && group === 'injected' ? this.common.alternate() : undefined
    const aborts = group === 'injected' && (this.sequencer.inRegular || slave?.sequencer.inRegular)
    const start = this.clock.ticks + LATENCY + (aborts ? 1 : 0)
    if (!only || only === this) this.sequencer.accept(group, start, bySoftware)
    if (only !== this && slave?.control.started(group)) slave.sequencer.accept(group, start, bySoftware)
    this.sequencer.advance()
    slave?.sequencer.advance()
  }

  /** Follows a change of what decides which triggers count. */
  listen(): void {
    this.regularTrigger.update()
    this.injectedTrigger.update()
  }

  /** ADSTART or JADSTART has been set. */
  restart(group: GroupName): void {
    this.inputs.reportAgain()
    if (group === 'regular') this.state.blockDone = false
    else if (this.number === 1 && !this.bySoftware(group)) this.common.alternateFromMaster()
  }

  nextContext(): void {
    if (this.cfgr.JQDIS) return
    this.queue.consume()
    this.injectedTrigger.update()
  }

  /** Stores a result and raises `flags`, which say whose it is. Oversampled ones get no offset and no alignment. */
  deliver(flags: number, rank: number, channel: number, result: number, oversampled: boolean): void {
    const data = oversampled ? result : formatted(this, channel, result)
    const group = flags & EOC ? 'regular' : 'injected'
    if (group === 'regular') flags |= this.storeRegular(data)
    else this.jdr[rank].value = data
    const level = oversampled ? result >>> 4 : result << (12 - this.bits)
    this.raise(flags | watch(this, this.ports.watchdogOutputs, group, channel, level))
  }

  raise(flags: number): void {
    if ((flags & ~this.isr.value) === 0) return
    this.isr.value |= flags
    this.update()
  }

  update(): void {
    const { common, isr } = this
    this.ports.irq.set((isr.value & this.ier.value) !== 0)
    if (!this.packed) return this.dma.line.set(this.cfgr.DMAEN && this.offersData)
    common.slave.dma.line.set(false)
    common.master.dma.line.set(common.master.offersData && common.slave.offersData)
  }

  dataRead(flag: number): void {
    if (this.isr.value & flag) this.sequencer.wake()
    if (flag === EOC && this.state.stale) reportStaleData(this)
    this.isr.value &= ~flag
    this.flagsCleared()
  }

  override write(offset: number, data: number, lanes: number, size: number): void {
    this.sequencer.wake()
    super.write(offset, data, lanes, size)
  }

  override reset(): void {
    super.reset()
    this.control.reset()
    this.inputs.reset()
    this.queue.flush()
    this.state.stale = false
    this.reconfigured()
  }

  reconfigured(): void {
    this.listen()
    this.update()
  }

  protected flagsCleared(): void {
    this.state.stale &&= (this.isr.value & OVR) !== 0
    this.update()
    this.sequencer.release()
  }

  protected controlWritten(before: number): void {
    this.control.written(before)
  }

  protected queueSwitched(): void {
    this.queue.flush()
    this.jsqr.value = 0
  }

  protected contextWritten(before: number): void {
    this.queue.push(before)
    this.injectedTrigger.update()
  }

  protected checkWrite(register: Register, before: number, idle: Idle): void {
    const busy = idle.find((command) => this.cr[command])
    if (busy) reportForbiddenChange(this, register, before ^ register.value, `${this.cr.fullName}.${busy}`)
  }

  protected whyStuck(name: FlagName | Command): string | undefined {
    return whyStuck(this, name)
  }

  /** Whether its results go to the DMA in pairs, through CDR and the master's request. */
  private get packed(): boolean {
    return this.number !== 3 && this.common.packs
  }

  /** An overrun blocks the requests, so that all that reaches memory is in order. */
  private get offersData(): boolean {
    return (this.isr.value & (EOC | OVR)) === EOC
  }

  /** Returns OVR if the result before this one has not been taken. */
  private storeRegular(data: number): number {
    const flags = this.isr.value & (EOC | OVR)
    if (flags === 0 || this.cfgr.OVRMOD) this.dr.value = data
    else if (flags === OVR) this.state.stale = true
    if (flags === EOC && (this.cfgr.DMAEN || this.packed) && !this.state.blockDone) reportDmaOverrun(this)
    return flags & EOC ? OVR : 0
  }

  /** In one-shot mode, the end of the DMA's block ends the conversions. */
  private acknowledge(last: boolean): void {
    const { common, packed } = this
    this.state.blockDone = last
    if (packed) common.slave.state.blockDone = last
    if (!last || (packed ? common.ccr.DMACFG : this.cfgr.DMACFG)) return
    if (packed) common.slave.control.endRegular()
    this.control.endRegular()
  }
}
