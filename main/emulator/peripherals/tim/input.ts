import { Component } from '../../kernel/component'
import type { TickTimer } from '../../kernel/clock'
import type { Tim } from './tim'
import type { TriggerTap } from './trigger'

/** By ICxF, ETF or BKF: the divider of fDTS, or 0 to sample on the timer clock, and how many samples must agree. */
// prettier-ignore
const FILTERS = [
  [0, 1], [0, 2], [0, 4], [0, 8], [2, 6], [2, 8], [4, 6], [4, 8],
  [8, 6], [8, 8], [16, 5], [16, 6], [16, 8], [32, 5], [32, 6], [32, 8],
]

export interface Selection {
  /** These are ORed. */
  readonly sources: readonly string[]
  /** Those of them that are inverted first. */
  readonly inverted?: readonly string[]
  /** These are XORed with the result. */
  readonly xor?: readonly string[]
  /** Inverts the result. */
  readonly negated?: boolean
  /** ETPS. */
  readonly prescaler?: number
  readonly filter: number
}

/** A multiplexer and the digital filter behind it: a TIx, ETR or a break input. It hears only what is selected. */
export class Input extends Component {
  private readonly taps: readonly TriggerTap[]
  private readonly acceptance: TickTimer
  /** The masks have a bit for each of `candidates`. */
  private readonly settings = this.keep('settings', { sources: 0, inverted: 0, xor: 0, negated: false, prescaler: 0 })
  private readonly filter = this.keep('filter', { divider: 1, samples: 1, due: 0, leftAt: -1, lastEdge: -1 })
  /** Ahead of the prescaler, behind it, and behind the filter. */
  private readonly state = this.keep('state', { raw: false, rises: 0, divided: false, level: false })
  private selecting = false

  constructor(
    private readonly tim: Tim,
    name: string,
    private readonly candidates: readonly string[],
    private readonly onEdge: (level: boolean) => void,
    /** Whether, without a filter, it needs no clock. */
    private readonly asynchronous = false,
  ) {
    super(tim.context, `${tim.name}.${name}`)
    this.taps = candidates.map((source) => tim.source(source).tap(this.name, () => this.hear()))
    this.acceptance = this.tickTimer('accept', tim.clock, () => this.accept())
  }

  get level(): boolean {
    return this.state.level
  }

  /** Null turns it off. A change of selection is not an edge. */
  select(selection: Selection | null): void {
    const { settings, filter, state, taps } = this
    const [divider, samples] = FILTERS[selection?.filter ?? 0]
    filter.divider = divider * this.tim.samplingDivider || 1
    filter.samples = samples
    const sources = this.maskOf(selection?.sources)
    const inverted = this.maskOf(selection?.inverted)
    const xor = this.maskOf(selection?.xor)
    const { negated = false, prescaler = 0 } = selection ?? {}
    const same = sources === settings.sources && inverted === settings.inverted && xor === settings.xor
    if (same && negated === settings.negated && prescaler === settings.prescaler) return

    Object.assign(settings, { sources, inverted, xor, negated, prescaler })
    this.selecting = true
    for (let i = 0; i < taps.length; i++) taps[i].listen(((sources | xor) & (1 << i)) !== 0)
    this.selecting = false
    this.acceptance.cancel()
    filter.leftAt = -1
    state.raw = this.combine()
    state.rises = 0
    state.level = state.divided = prescaler === 0 && state.raw
  }

  private maskOf(names: readonly string[] = []): number {
    return names.reduce((mask, name) => mask | (1 << this.candidates.indexOf(name)), 0)
  }

  private combine(): boolean {
    const { taps } = this
    const { sources, inverted, xor, negated } = this.settings
    let any = false
    let odd = negated
    for (let i = 0; i < taps.length; i++) {
      if (sources & (1 << i) && taps[i].trigger.level !== ((inverted & (1 << i)) !== 0)) any = true
      if (xor & (1 << i) && taps[i].trigger.level) odd = !odd
    }
    return any !== odd
  }

  private hear(): void {
    const { state } = this
    const raw = this.combine()
    if (this.selecting || raw === state.raw) return
    state.raw = raw
    const { prescaler } = this.settings
    if (raw) state.rises = (state.rises + 1) & 7
    const divided = prescaler === 0 ? raw : (state.rises & (1 << (prescaler - 1))) !== 0
    if (divided === state.divided) return
    state.divided = divided
    this.sample()
  }

  private sample(): void {
    const { state, filter, acceptance } = this
    if (this.asynchronous && filter.samples === 1) return this.accept()
    const { ticks } = this.tim.clock
    // A sample on this very tick was taken before the edge.
    if (acceptance.tick <= ticks) this.accept(!state.divided)
    const sample = Math.floor(ticks / filter.divider)
    if (state.divided === state.level) {
      filter.leftAt = sample
      return acceptance.cancel()
    }
    // A flip-flop takes one edge in a tick, which also ends any loop through the timer's own outputs.
    if (filter.samples === 1 && filter.lastEdge !== ticks) return this.accept()
    // A glitch between two samples goes unseen.
    if (filter.leftAt !== sample) filter.due = (sample + filter.samples) * filter.divider
    acceptance.atTick(filter.due)
  }

  private accept(level = this.state.divided): void {
    const { state, filter } = this
    this.acceptance.cancel()
    filter.leftAt = -1
    if (level === state.level) return
    filter.lastEdge = this.tim.clock.ticks
    state.level = level
    this.onEdge(level)
  }
}
