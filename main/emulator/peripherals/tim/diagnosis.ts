import { Component } from '../../kernel/component'
import { MS } from '../../kernel/time'
import { ROUTING_GRACE } from '../gpio/no-pin'
import { DMA_ENABLE_SHIFT } from './dma'
import { flagsOf } from './events'
import type { OutputPin } from './output-pin'
import { CCE, CCNE } from './registers'
import type { Tim } from './tim'

/** How long a running timer may leave its outputs off before that looks forgotten. */
const MOE_GRACE = 100 * MS

/** Says why a timer does nothing: the `stuck` reasons of its fields, `no-pin` and `outputs-disabled`. */
export class Diagnosis extends Component {
  /** `expected` has a bit for each output, where TIMx_CCER enables it, that is waiting for a pin. */
  private readonly state = this.keep('diagnosis', { everOn: false, enabledAt: 0, expected: 0 })
  private readonly grace = this.timer('outputs disabled', () => this.reportDisabled())
  /** Just ahead of `no-pin`, for firmware that sets up the user of a channel after the channel. */
  private readonly secondLook = this.timer('second look', () => this.check())

  constructor(private readonly tim: Tim) {
    super(tim.context, tim.name)
  }

  whyStill(): string | undefined {
    const { counter, slave, cr1, name } = this.tim
    // A one-pulse timer is at rest until something, often an interrupt handler, starts it.
    if (slave.starts || slave.resets || cr1.OPM) return undefined
    if (!counter.enabled) return `the counter is stopped while ${name}_CR1.CEN is 0`
    return counter.top === 0 ? `the counter is blocked while the active ${name}_ARR is 0` : undefined
  }

  whyNoUpdate(): string | undefined {
    const { sr, cr1 } = this.tim
    if (sr.UIF) return undefined
    return cr1.UDIS ? `${cr1.fullName}.UDIS disables updates` : this.whyStill()
  }

  whyNoChannelFlag(channel: number): string | undefined {
    const { tim } = this
    if (tim.sr.value & flagsOf(1 << channel)) return undefined
    if (tim.modes.outputs & (1 << channel)) return this.whyStill()
    if (!(tim.controlOf(channel) & CCE)) return `nothing is captured while ${tim.ccer.fullName}.CC${channel + 1}E is 0`
    const input = tim.inputs.inputOf(channel)
    const pin = `${tim.name}_CH${input + 1}`
    if (input < 0 || tim.cr2.TI1S || tim.inputs.sourcesOf(`TI${input + 1}`)[0] !== pin) return undefined
    return tim.outputs.main[input].routed ? undefined : `no pin is routed to ${pin}`
  }

  whyNoTrigger(): string | undefined {
    const { sr, slave, smcr } = this.tim
    return sr.TIF || slave.mode !== 0 ? undefined : `${smcr.fullName}.SMS selects no slave mode`
  }

  /** After a change of settings. */
  check(): void {
    const { tim, state, grace } = this
    const { outputs } = tim
    state.everOn ||= outputs.on
    if (!this.forgotten) grace.cancel()
    else if (!grace.pending) {
      state.enabledAt = this.context.pc()
      grace.after(MOE_GRACE)
    }
    outputs.main.forEach((pin, channel) => this.expect(pin, channel, CCE))
    outputs.complementary.forEach((pin, channel) => this.expect(pin, channel, CCNE))
  }

  reset(): void {
    this.state.everOn = false
  }

  /** The pins on which a running timer is set up to put out a signal. */
  private get wantedPins(): OutputPin[] {
    const { main, complementary } = this.tim.outputs
    return [
      ...main.filter((pin, channel) => pin.routed && this.shapes(channel, CCE)),
      ...complementary.filter((pin, channel) => pin.routed && this.shapes(channel, CCNE)),
    ]
  }

  /** Firmware that sets up a break, an idle state or a dead time drives a bridge, and sets MOE when it means to. */
  private get forgotten(): boolean {
    const { AOE, BKE, BK2E, OSSI, DTG } = this.tim.bdtr
    return !this.state.everOn && !(AOE || BKE || BK2E || OSSI || DTG) && this.wantedPins.length > 0
  }

  private shapes(channel: number, enable: number): boolean {
    const { counter, modes, outputs } = this.tim
    const moving = modes.pwm | modes.toggling | modes.retriggerable
    return counter.enabled && (moving & (1 << channel)) !== 0 && (outputs.enablesOf(channel) & enable) !== 0
  }

  /** A channel may well have no pin if it interrupts, asks for DMA, shapes another or feeds another block. */
  private servesInside(channel: number): boolean {
    const { dier, master, modes, counter, outputs } = this.tim
    const bit = 1 << channel
    if ((dier.value | (dier.value >>> DMA_ENABLE_SHIFT)) & flagsOf(bit)) return true
    if (counter.compare.shaping(modes.outputs & ~bit) & bit || outputs.complementary.at(channel)?.routed) return true
    if (master.triggers.some((_, index) => master.channelsOf(index) & bit)) return true
    return master.channels[channel].wanted || this.tim.mayFeedOthers(channel)
  }

  private expect(pin: OutputPin, channel: number, enable: number): void {
    const { state } = this
    const bit = enable << (4 * channel)
    const missing = !pin.everRouted && this.shapes(channel, enable) && (enable === CCNE || !this.servesInside(channel))
    if (missing === ((state.expected & bit) !== 0)) return
    state.expected ^= bit
    if (missing) {
      pin.signal.expectPin()
      if (!this.secondLook.pending) this.secondLook.after(ROUTING_GRACE - 1)
    } else if (!pin.routed) pin.release()
  }

  private reportDisabled(): void {
    const { bdtr, name } = this.tim
    const site = this.context.siteOf(this.state.enabledAt)
    const pins = this.wantedPins.map(({ signal }) => `${signal.name} on ${signal.pins.join(' and ')}`)
    if (pins.length === 0) return
    this.context.raise('outputs-disabled', name, () => ({
      ...site,
      severity: 'warning',
      message: `${site.function} starts ${pins.join(', ')}, but nothing comes out: ${bdtr.fullName}.MOE has never been set.`,
      fix: `Set ${bdtr.fullName}.MOE (LL_TIM_EnableAllOutputs). TIM1, TIM8 and TIM15 to TIM17 need it besides CCxE.`,
    }))
  }
}
