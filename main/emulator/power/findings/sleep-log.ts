import { Component } from '../../kernel/component'
import { Emitter } from '../emitter'
import { isSleep } from '../modes'
import type { Watched } from './watched'

const REVIEW_SECONDS = 1

/** How the firmware has slept so far. It also paces the looks at Sleep, which may begin thousands of times a second. */
export class SleepLog extends Component {
  /** The chip has entered Sleep or Low-power sleep, for the first time in a second or more. */
  readonly review = new Emitter()

  private readonly state = this.keep('state', { slept: false, sleptDeeply: false, nextReview: 0 })

  constructor({ context, system: { power } }: Watched) {
    super(context, 'sleep log')
    const { state, scheduler } = this
    power.entering.on(() => (state.slept = state.sleptDeeply = true))
    power.onMode((mode) => {
      if (!isSleep(mode) || scheduler.seconds < state.nextReview) return
      state.slept = true
      state.nextReview = scheduler.seconds + REVIEW_SECONDS
      this.review.emit()
    })
  }

  /** The core has slept in some mode, which shows that the firmware means to save power. */
  get slept(): boolean {
    return this.state.slept
  }

  /** The chip has been in Stop, Standby or Shutdown. */
  get sleptDeeply(): boolean {
    return this.state.sleptDeeply
  }
}
