import type { TickTimer } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import { US } from '../../kernel/time'
import type { Adc } from './adc'
import { checkClock, reportEarlyUse, reportForbidden, reportIgnored } from './findings'
import { ADRDY, type Command, type GroupName } from './registers'

/** DS10198 Table 76. Power-up takes one conversion, here the shortest of 12 bits. */
const REGULATOR_START = 20 * US
const CALIBRATION_CYCLES = 116
const POWER_UP_CYCLES = 15
/** An assumption, for ADSTP, JADSTP and ADDIS. */
const STOP_CYCLES = 2
/** The converter has no offset to correct, so calibration finds the middle of the range. */
const CALIBRATION_FACTOR = 0x40

const GROUPS: readonly GroupName[] = ['regular', 'injected']
const START = { regular: 'ADSTART', injected: 'JADSTART' } as const
const STOP = { regular: 'ADSTP', injected: 'JADSTP' } as const
/** The bits of CR, for telling which ones a write has set. */
const MASKS = { ADEN: 1, ADDIS: 2, ADSTART: 4, JADSTART: 8, ADSTP: 16, JADSTP: 32, ADVREGEN: 1 << 28, ADCAL: 1 << 31 }

/** What ADCx_CR commands: the regulator, calibration, on and off, start and stop (RM0351 16.3.6 to 16.3.17). */
export class Control extends Component {
  /** `startedBy` is the instruction that last enabled or started the ADC, and `startedAt` its time in seconds. */
  readonly state = this.keep('control', { ready: false, startedBy: 0, startedAt: 0 })
  private readonly regulatorStart = this.timer('regulator', () => undefined)
  private readonly warmUp: TickTimer
  private readonly stopping: TickTimer

  constructor(private readonly adc: Adc) {
    super(adc.context, adc.name)
    this.warmUp = this.tickTimer('warm-up', adc.clock, () => this.warmedUp())
    this.stopping = this.tickTimer('stop', adc.clock, () => this.stopped())
  }

  get ready(): boolean {
    return this.state.ready
  }

  /** Whether the group heeds triggers. */
  started(group: GroupName): boolean {
    const { cr } = this.adc
    return group === 'regular' ? cr.ADSTART && !cr.ADSTP : cr.JADSTART && !cr.JADSTP
  }

  written(before: number): void {
    const { adc } = this
    const { cr } = adc
    if (cr.DEEPPWD) {
      cr.ADVREGEN = false
      adc.calfact.value = 0
    }
    const risen = cr.value & ~before
    if (risen & MASKS.ADVREGEN) this.regulatorStart.after(REGULATOR_START)
    if (before & ~cr.value & MASKS.ADVREGEN) this.regulatorOff()
    if (risen & MASKS.ADCAL && this.allow('ADCAL', (before & MASKS.ADEN) === 0, 'ADEN is 1')) this.checkSupply('ADCAL')
    if (risen & MASKS.ADEN && this.allow('ADEN', !cr.ADCAL, 'ADCAL is 1')) this.checkSupply('ADEN')
    if (cr.ADVREGEN && risen & cr.value & (MASKS.ADVREGEN | MASKS.ADCAL | MASKS.ADEN) && (cr.ADCAL || cr.ADEN)) {
      this.warmUp.afterTicks(cr.ADCAL ? CALIBRATION_CYCLES : POWER_UP_CYCLES)
    }
    for (const group of GROUPS) {
      if (risen & MASKS[START[group]]) this.start(group)
      if (risen & MASKS[STOP[group]]) this.stopBoth(group)
    }
    if (risen & MASKS.ADDIS) this.disable()
    adc.listen()
  }

  /** A group that software triggers clears its start bit when it has nothing left to do. */
  settle(): void {
    if (this.isOver('regular')) this.adc.cr.ADSTART = false
    if (this.isOver('injected')) this.adc.cr.JADSTART = false
  }

  /** At the end of a one-shot DMA transfer. */
  endRegular(): void {
    const { adc } = this
    adc.sequencer.stop('regular')
    adc.cr.ADSTART = false
    adc.listen()
    adc.sequencer.advance()
  }

  reset(): void {
    this.regulatorStart.cancel()
    this.stopping.cancel()
    this.powerDown()
  }

  private allow(command: Command, allowed: boolean, reason: string): boolean {
    if (allowed) return true
    this.adc.cr[command] = false
    reportIgnored(this.adc, command, reason)
    return false
  }

  private checkSupply(command: Command): void {
    this.noteStart()
    if (!this.adc.cr.ADVREGEN || this.regulatorStart.pending) reportEarlyUse(this.adc, command)
  }

  private noteStart(): void {
    this.state.startedBy = this.context.pc()
    this.state.startedAt = this.scheduler.seconds
    checkClock(this.adc)
  }

  private warmedUp(): void {
    const { adc } = this
    const { cr, calfact } = adc
    if (cr.ADCAL) {
      calfact[cr.ADCALDIF ? 'CALFACT_D' : 'CALFACT_S'] = CALIBRATION_FACTOR
      cr.ADCAL = false
      return
    }
    this.state.ready = true
    adc.common.meter.update()
    adc.raise(ADRDY)
    adc.sequencer.advance()
  }

  private start(group: GroupName): void {
    const { adc } = this
    const { cr } = adc
    if (!this.allow(START[group], cr.ADEN && !cr.ADDIS, cr.ADEN ? 'ADDIS is 1' : 'ADEN is 0')) return
    this.noteStart()
    adc.restart(group)
    if (adc.leader(group) !== adc) return
    const slave = adc.partner(group)
    if (slave?.cr.ADEN) {
      slave.cr[START[group]] = true
      slave.control.noteStart()
      slave.restart(group)
    }
    if (!adc.bySoftware(group)) return
    adc.fire(group, true)
    // An alternate trigger goes to only one of the two.
    this.settle()
    slave?.control.settle()
  }

  private isOver(group: GroupName): boolean {
    const { adc } = this
    return this.started(group) && adc.bySoftware(group) && !adc.sequencer.busy(group)
  }

  private stopBoth(group: GroupName): void {
    const { adc } = this
    this.stop(group)
    if (!adc.isSlave) adc.partner(group)?.control.stop(group)
    adc.sequencer.advance()
  }

  private stop(group: GroupName): void {
    const { adc } = this
    const { cr, sequencer } = adc
    cr[STOP[group]] = cr[START[group]]
    if (!cr[START[group]]) return
    sequencer.stop(group)
    if (group === 'injected') adc.queue.flush()
    else if (adc.modes.JAUTO) sequencer.stop('injected')
    this.stopping.afterTicks(STOP_CYCLES)
  }

  private disable(): void {
    const { adc } = this
    const { cr } = adc
    cr.ADDIS = cr.ADEN
    if (!cr.ADEN) return
    const active = GROUPS.find((group) => this.started(group))
    if (active) reportForbidden(adc, `${cr.fullName} (ADDIS)`, `${cr.fullName}.${START[active]}`)
    for (const group of GROUPS) this.stop(group)
    adc.queue.flush()
    this.powerDown()
    this.stopping.afterTicks(STOP_CYCLES)
  }

  private stopped(): void {
    const { cr } = this.adc
    for (const group of GROUPS) if (cr[STOP[group]]) cr[START[group]] = cr[STOP[group]] = false
    if (cr.ADDIS) cr.ADEN = cr.ADDIS = false
  }

  private regulatorOff(): void {
    const { adc } = this
    const { cr } = adc
    if (cr.ADEN && !cr.ADDIS) reportForbidden(adc, `${cr.fullName} (ADVREGEN)`, `${cr.fullName}.ADEN`)
    this.powerDown()
  }

  private powerDown(): void {
    const { adc } = this
    this.state.ready = false
    this.warmUp.cancel()
    for (const group of GROUPS) adc.sequencer.stop(group)
    for (const output of adc.ports.watchdogOutputs) output.set(false)
    adc.common.meter.update()
  }
}
