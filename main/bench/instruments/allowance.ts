import { setTimeout as sleep } from 'node:timers/promises'
import type { Instant } from '../../emulator/kernel/time'
import { isBefore } from '../../instruments/moments'
import { ignore } from '../link'

/** Of the thread's time, while the chip runs. */
const SHARE = 0.08
/** One slow answer, or a busy host, must not freeze the screen. */
const LONGEST_WAIT_MS = 400

/** Spaces an instrument's answers out, so that a costly view gets fewer frames rather than a slower chip. */
export class Allowance {
  private turn: Promise<unknown> = Promise.resolve()
  private freeAt = 0
  private answeredAt: Instant

  constructor(private readonly clock: { readonly now: Instant }) {
    this.answeredAt = clock.now
  }

  /** `answer` as a handler that waits for its turn. */
  paced<Params, Reply>(answer: (params: Params) => Reply): (params: Params) => Promise<Reply> {
    return (params) => {
      const reply = this.turn.then(() => this.spend(() => answer(params)))
      this.turn = reply.catch(ignore)
      return reply
    }
  }

  private async spend<Reply>(answer: () => Reply): Promise<Reply> {
    // A turn of the event loop shows whether the chip runs.
    await sleep(0)
    const wait = this.freeAt - performance.now()
    if (wait > 0 && isBefore(this.answeredAt, this.clock.now)) await sleep(wait)
    const start = performance.now()
    const reply = answer()
    this.freeAt = start + Math.min((performance.now() - start) / SHARE, LONGEST_WAIT_MS)
    this.answeredAt = this.clock.now
    return reply
  }
}
