import type { TickTimer } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Adc } from './adc'
import { EOC, EOS, EOSMP, type GroupName, JEOC, JEOS, OVR } from './registers'
import { shiftedSum } from './result'

/** With all of these set, one more regular conversion raises nothing. */
const UNHEEDED = EOSMP | EOC | EOS | OVR

const IDLE_GROUP = {
  /** Triggered, with conversions left to do. */
  running: false,
  /** The start tick of a trigger that came so late that its latency outlasts the conversion, or 0. */
  retrigger: 0,
  /** The earliest tick for its next conversion. */
  notBefore: 0,
  rank: 0,
  /** Conversions since the trigger, in discontinuous mode. */
  done: 0,
  /** The oversampler. */
  sum: 0,
  samples: 0,
  /** AUTDLY is waiting for firmware to take the result. */
  delayed: false,
}
type Group = typeof IDLE_GROUP

/**
 * Decides what one ADC converts and when. A conversion is two events, the end of sampling and the result.
 * Sampling starts on a half cycle, so both fall on edges of the clock.
 */
export class Sequencer extends Component {
  private readonly regular: Group = this.keep('regular', { ...IDLE_GROUP })
  private readonly injected: Group = this.keep('injected', { ...IDLE_GROUP })
  /** `turn` is an interleaved slave's leave to convert, from the master's sample to its own. */
  private readonly state = this.keep('conversion', {
    group: null as GroupName | null,
    channel: 0,
    sampled: false,
    code: 0,
    turn: false,
  })
  /** `since` is the tick from which conversions have been skipped, or -1. `disturbed`: `wake` ran since the sample. */
  private readonly coast = this.keep('coast', { since: -1, disturbed: false })
  private readonly step: TickTimer

  constructor(private readonly adc: Adc) {
    super(adc.context, adc.name)
    this.step = this.tickTimer('conversion', adc.clock, () => (this.state.sampled ? this.finish() : this.sample()))
  }

  get inRegular(): boolean {
    return this.state.group === 'regular'
  }

  /** Whether a group has conversions to do. Auto-injected ones count as regular, since ADSTART governs them. */
  busy(name: GroupName): boolean {
    return this.groupOf(name).running || (name === 'regular' && this.injected.running && this.adc.modes.JAUTO)
  }

  /** Takes a trigger for tick `start`, unless the group is still converting or waits for AUTDLY. Call `advance` next. */
  accept(name: GroupName, start: number, bySoftware: boolean): void {
    const { state } = this
    const group = this.groupOf(name)
    if (this.busy(name)) {
      if (state.group === name && state.sampled && this.step.tick <= start) group.retrigger = start
    } else if (bySoftware || !group.delayed) {
      group.running = true
      group.delayed = false
      group.notBefore = start
      if (name === 'injected') this.preempt()
    }
  }

  /** Starts what can start, here and in an ADC whose regular group is tied to this one. */
  advance(): void {
    this.startNext()
    this.partner?.startNext()
  }

  /** Ends an automatic delay whose flag has been cleared. */
  release(): void {
    const { regular, injected, adc } = this
    if (!regular.delayed && !injected.delayed) return
    regular.delayed &&= (adc.isr.value & EOC) !== 0
    injected.delayed &&= (adc.isr.value & JEOS) !== 0
    this.advance()
  }

  /** Must precede anything that a conversion could notice: puts a coasting ADC where it would be by now. */
  wake(): void {
    const { coast, state, adc } = this
    coast.disturbed = true
    if (coast.since < 0) return
    const sampling = Math.ceil(adc.samplingCycles(state.channel))
    const period = sampling + adc.bits
    const elapsed = adc.clock.ticks - coast.since
    const whole = Math.floor(elapsed / period)
    state.sampled = elapsed % period >= sampling
    adc.inputs.count(state.channel, state.sampled ? whole + 1 : whole)
    this.step.atTick(coast.since + whole * period + (state.sampled ? period : sampling))
    coast.since = -1
  }

  /** Drops the group's conversion and goes back to its first rank. */
  stop(name: GroupName): void {
    if (this.state.group === name) this.abort()
    Object.assign(this.groupOf(name), IDLE_GROUP)
    if (name === 'regular') this.state.turn = false
  }

  private get partner(): Sequencer | undefined {
    return this.adc.partner('regular')?.sequencer
  }

  private groupOf(name: GroupName): Group {
    return name === 'regular' ? this.regular : this.injected
  }

  private abort(): void {
    this.state.group = null
    this.coast.since = -1
    this.step.cancel()
  }

  /** An injected trigger aborts the regular conversion, of both ADCs if they are tied. */
  private preempt(): void {
    const { partner, adc } = this
    if (partner && adc.common.interleaved) {
      // The pair goes on with the master, unless only the slave's half is missing.
      const [master, slave] = adc.isSlave ? [partner.state, this.state] : [this.state, partner.state]
      slave.turn = master.group !== 'regular' && (slave.turn || slave.group === 'regular')
    }
    partner?.interruptRegular()
    this.interruptRegular()
  }

  private interruptRegular(): void {
    const { ROVSM, JOVSE, TROVS } = this.adc.cfgr2
    if (ROVSM || JOVSE || TROVS) this.regular.sum = this.regular.samples = 0
    if (!this.inRegular) return
    this.regular.retrigger = 0
    this.abort()
  }

  private startNext(): void {
    const { state, adc } = this
    if (state.group !== null || !adc.control.ready) return
    const name = this.injected.running ? 'injected' : this.regularMayStart() ? 'regular' : null
    if (name === null) return
    const group = this.groupOf(name)
    state.group = name
    state.sampled = false
    state.channel = adc.channelAt(name, group.rank)
    this.step.atTick(Math.max(adc.clock.ticks, group.notBefore) + Math.ceil(adc.samplingCycles(state.channel)))
  }

  private regularMayStart(): boolean {
    const { regular, adc } = this
    if (!regular.running || regular.delayed || (this.injected.delayed && adc.modes.JAUTO)) return false
    const { partner } = this
    if (!partner) return true
    if (partner.injected.running) return false
    if (!adc.common.interleaved) return !partner.regular.delayed
    return adc.isSlave ? this.state.turn : !partner.state.turn
  }

  private sample(): void {
    const { state, adc } = this
    const { bits } = adc
    state.sampled = true
    this.coast.disturbed = false
    this.step.afterTicks(bits)
    state.code = adc.inputs.sample(state.channel) >>> (12 - bits)
    if (state.group !== 'regular') return
    adc.raise(EOSMP)
    if (adc.common.interleaved) this.passTurn()
  }

  /** Interleaved ADCs never sample together, and the slave keeps DELAY behind the master. */
  private passTurn(): void {
    const { partner, adc } = this
    if (!partner) return
    this.state.turn = false
    if (!adc.isSlave && partner.adc.control.ready) {
      partner.state.turn = partner.regular.running = true
      partner.regular.notBefore = adc.clock.ticks + Math.min(adc.common.ccr.DELAY + 1, adc.bits)
    }
    partner.startNext()
  }

  private finish(): void {
    const { state, adc } = this
    const name = state.group === 'regular' ? 'regular' : 'injected'
    const group = this.groupOf(name)
    const { rank } = group
    const oversampled = name === 'regular' ? adc.cfgr2.ROVSE : adc.cfgr2.JOVSE
    const result = oversampled ? this.accumulate(group) : state.code
    const last = result >= 0 && rank >= adc.lastRank(name)
    state.group = null
    if (result >= 0) group.rank = last ? 0 : rank + 1
    if (name === 'regular') this.moveRegular(result >= 0, last)
    else if (result >= 0) this.moveInjected(last)
    if (group.retrigger !== 0 && !this.busy(name)) this.accept(name, group.retrigger, false)
    group.retrigger = 0
    if (result >= 0) {
      const flags = name === 'regular' ? (last ? EOC | EOS : EOC) : last ? JEOC | JEOS : JEOC
      adc.deliver(flags, rank, state.channel, result, oversampled)
    }
    if (!group.running) adc.control.settle()
    if (name === 'regular' && !oversampled && this.repeats()) {
      state.group = name
      this.coast.since = adc.clock.ticks
    } else this.advance()
  }

  /**
   * Whether the next conversion, and so each later one, would leave all as it is: one steady input converted
   * continuously, with the results left unread. The ADC then coasts, with no events.
   */
  private repeats(): boolean {
    const { adc, regular, state } = this
    if ((adc.isr.value & UNHEEDED) !== UNHEEDED || this.coast.disturbed || state.group !== null) return false
    const { CONT, DISCEN, JAUTO } = adc.cfgr
    if (!CONT || DISCEN || JAUTO || regular.delayed || this.injected.running || adc.common.dual) return false
    return (
      adc.lastRank('regular') === 0 && state.channel === adc.channelAt('regular', 0) && adc.inputs.steady(state.channel)
    )
  }

  /** The oversampled result, or -1 while samples are missing. */
  private accumulate(group: Group): number {
    const { OVSR, OVSS } = this.adc.cfgr2
    group.sum += this.state.code
    if (++group.samples < 2 << OVSR) return -1
    const result = shiftedSum(group.sum, OVSS)
    group.sum = group.samples = 0
    return result
  }

  private moveRegular(complete: boolean, last: boolean): void {
    const { regular, adc } = this
    const { modes, cfgr2 } = adc
    if (complete) regular.delayed = modes.AUTDLY
    if (last && modes.JAUTO) this.injected.running = true
    const pause = modes.DISCEN ? complete && (last || ++regular.done > modes.DISCNUM) : last && !modes.CONT
    if (!pause && !(cfgr2.ROVSE && cfgr2.TROVS)) return
    regular.done = 0
    regular.running = this.state.turn
  }

  private moveInjected(last: boolean): void {
    const { injected, adc } = this
    const { modes } = adc
    if (last || (modes.JDISCEN && !modes.JAUTO)) injected.running = false
    if (!last) return
    injected.delayed = modes.AUTDLY
    if (!modes.JAUTO) adc.nextContext()
  }
}
