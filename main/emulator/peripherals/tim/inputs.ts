import { Component } from '../../kernel/component'
import { range } from '../numbered'
import { flagsOf } from './events'
import { type InputName, widthOf } from './features'
import { Input } from './input'
import { CCE, CCNP, CCP } from './registers'
import type { Tim } from './tim'

/** Values of CCxS. */
const OWN_INPUT = 1
const PARTNERS_INPUT = 2
const TRC = 3

const OVERCAPTURE_SHIFT = 8
const ETR_COMPARATORS = ['COMP1', 'COMP2']

/** TI1 to TI4 and ETR with their option registers, and input capture (RM0351 26.3.4, 26.3.7 and 26.3.24). */
export class Inputs extends Component {
  readonly ti: readonly Input[]
  readonly etr: Input | undefined
  /** The count of each channel's input prescaler. */
  private readonly skipped = this.keep('capture prescalers', [0, 0, 0, 0])

  constructor(private readonly tim: Tim) {
    super(tim.context, tim.name)
    const { channels, upDown, etrSelect } = tim.features
    const indices = range(Math.min(channels, 4))
    this.ti = indices.map((index) => {
      const feeding = index === 0 ? indices.slice(0, 3) : [index]
      const candidates = feeding.flatMap((each) => this.candidatesOf(`TI${each + 1}`))
      return new Input(tim, `TI${index + 1}`, candidates, (level) => this.onTi(index, level))
    })
    const etrCandidates = [...this.candidatesOf('ETR'), ...(etrSelect ? ETR_COMPARATORS : [])]
    this.etr = upDown ? new Input(tim, 'ETR', etrCandidates, (level) => this.onEtr(level)) : undefined
  }

  /** The signals that TIMx_OR1 puts on an input now. */
  sourcesOf(input: InputName, usual = this.pinOf(input)): readonly string[] {
    const chosen = Object.values(this.tim.features.remaps).flatMap((remap) => {
      const value = (this.tim.or1.value >>> remap.position) & ((1 << widthOf(remap)) - 1)
      const choice = remap.choices[input]?.[value - 1]
      return choice ? [choice] : []
    })
    return chosen.length > 0 ? chosen.flat() : [usual]
  }

  /** The index of the TIx that a channel captures, or -1. */
  inputOf(channel: number): number {
    const selection = this.tim.selectionOf(channel)
    return selection === OWN_INPUT ? channel : selection === PARTNERS_INPUT ? channel ^ 1 : -1
  }

  get capturesTrc(): boolean {
    return this.ti.some((_, channel) => this.tim.selectionOf(channel) === TRC && this.enabled(channel))
  }

  /** Whether an edge to `level` is one that CCxP and CCxNP choose. */
  isActive(channel: number, level: boolean): boolean {
    const control = this.tim.controlOf(channel)
    return control & CCP ? (control & CCNP) !== 0 || !level : level
  }

  /** TIxFPx as a level. */
  polarised(index: number): boolean {
    return this.ti[index].level !== ((this.tim.controlOf(index) & (CCP | CCNP)) === CCP)
  }

  configure(): void {
    const { tim, ti, etr } = this
    const { running } = tim.clock
    let used = tim.slave.inputsUsed
    for (let channel = 0; channel < ti.length; channel++) {
      if (!this.enabled(channel)) this.skipped[channel] = 0
      else if (this.inputOf(channel) >= 0) used |= 1 << this.inputOf(channel)
    }
    ti.forEach((input, index) => {
      if (!running || !(used & (1 << index))) return input.select(null)
      const others = index === 0 && tim.cr2.TI1S ? range(Math.min(ti.length, 3) - 1, 2) : []
      const xor = others.flatMap((number) => this.sourcesOf(`TI${number}`))
      input.select({ sources: this.sourcesOf(`TI${index + 1}`), xor, filter: tim.filterOf(index) })
    })
    if (running && (tim.slave.usesEtr || this.clearable)) {
      const { ETP, ETPS, ETF } = tim.smcr
      const comparator = ETR_COMPARATORS[tim.or2.ETRSEL - 1]
      const sources = comparator ? [comparator] : this.sourcesOf('ETR')
      etr?.select({ sources, negated: ETP, prescaler: ETPS, filter: ETF })
    } else etr?.select(null)
    this.followClear()
  }

  /** An active edge of TRC. */
  captureTrc(): void {
    for (let i = 0; i < this.ti.length; i++) if (this.tim.selectionOf(i) === TRC) this.prescale(i)
  }

  capture(channel: number): void {
    const { tim } = this
    const flag = flagsOf(1 << channel)
    tim.ccr[channel].value = tim.counter.count | 0
    tim.raise(flag | ((tim.sr.cell.value & flag) << OVERCAPTURE_SHIFT))
  }

  private get clearable(): number {
    return this.tim.smcr.OCCS ? this.tim.clearableChannels : 0
  }

  private enabled(channel: number): boolean {
    return (this.tim.controlOf(channel) & CCE) !== 0
  }

  private pinOf(input: InputName): string {
    return `${this.name}_${input.replace('TI', 'CH')}`
  }

  private candidatesOf(input: InputName): string[] {
    const remapped = Object.values(this.tim.features.remaps).flatMap(({ choices }) => choices[input]?.flat() ?? [])
    return [...new Set([this.pinOf(input), ...remapped])]
  }

  private prescale(channel: number): void {
    if (!this.enabled(channel) || ++this.skipped[channel] < this.tim.capturePrescalerOf(channel)) return
    this.skipped[channel] = 0
    this.capture(channel)
  }

  /** Captures come first, so that an edge which also resets the counter measures the period. */
  private onTi(index: number, level: boolean): void {
    const { tim } = this
    tim.sync()
    for (let channel = index & ~1; channel <= (index | 1) && channel < this.ti.length; channel++) {
      if (this.inputOf(channel) === index && this.isActive(channel, level)) this.prescale(channel)
    }
    tim.slave.onTi(index, level)
    tim.settle()
  }

  private onEtr(level: boolean): void {
    const { tim } = this
    tim.sync()
    if (this.clearable) {
      this.followClear()
      tim.outputs.invalidate()
    }
    tim.slave.onEtr(level)
    tim.settle()
  }

  private followClear(): void {
    this.tim.counter.compare.hold(this.etr?.level ? this.clearable : 0)
  }
}
