import { Component } from '../../kernel/component'
import type { Line } from '../../kernel/signal'
import { CC1_TO_4, UIF } from './events'
import type { Tim } from './tim'

/** In the order of their flags in TIMx_SR, and of their enable bits in the upper half of TIMx_DIER. */
const REQUESTS = ['UP', 'CH1', 'CH2', 'CH3', 'CH4', 'COM', 'TRIG']
export const DMA_ENABLE_SHIFT = 8

export interface TimDmaRequest {
  /** High from the event until the transfer. */
  readonly line: Line
  /** After the transfer. */
  acknowledge(): void
}

/** A timer's DMA requests, and bursts through TIMx_DMAR (RM0351 26.3.28). */
export class TimDma extends Component {
  /** By the manual's names, such as `TIM1_UP`. */
  readonly requests: ReadonlyMap<string, TimDmaRequest>
  private readonly lines = REQUESTS.map((name) => this.line(`DMA ${name}`))
  /** `index` counts the transfers of a burst, and `bursting` says that the latest transfer left one unfinished. */
  private readonly state = this.keep('dma', { raised: 0, index: 0, bursting: false })

  constructor(private readonly tim: Tim) {
    super(tim.context, tim.name)
    this.requests = new Map(
      this.lines.map((line, bit) => [
        `${tim.name}_${REQUESTS[bit]}`,
        { line, acknowledge: () => this.acknowledge(bit) },
      ]),
    )
  }

  /** The events that would raise a request. One that is high already costs nothing more. */
  get awaited(): number {
    const open = this.enabled & ~this.state.raised
    return open & CC1_TO_4 && this.tim.cr2.CCDS ? (open & ~CC1_TO_4) | UIF : open
  }

  /** The offset of the register that TIMx_DMAR stands for now. */
  get target(): number {
    return 4 * (this.tim.dcr.DBA + this.state.index)
  }

  /** After an access to TIMx_DMAR. */
  advance(): void {
    const { state } = this
    state.bursting = state.index < this.tim.dcr.DBL
    state.index = state.bursting ? state.index + 1 : 0
  }

  restart(): void {
    this.state.index = 0
    this.state.bursting = false
  }

  /** Raises the requests of `events`, and withdraws those that are no longer enabled. */
  request(events: number): void {
    if (events !== 0 && this.tim.cr2.CCDS) events = (events & ~CC1_TO_4) | (events & UIF ? CC1_TO_4 : 0)
    this.set((this.state.raised | events) & this.enabled)
  }

  private get enabled(): number {
    return this.tim.dier.cell.value >>> DMA_ENABLE_SHIFT
  }

  private set(raised: number): void {
    const { state, lines } = this
    if (raised === state.raised) return
    state.raised = raised
    for (let i = 0; i < lines.length; i++) lines[i].set((state.raised & (1 << i)) !== 0)
  }

  private acknowledge(bit: number): void {
    const { state, tim } = this
    const { bursting } = state
    state.bursting = false
    if (bursting) return
    tim.sync()
    this.set(state.raised & ~(1 << bit))
    tim.settle()
  }
}
