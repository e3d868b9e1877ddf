import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { Site } from '../../kernel/findings'
import { SECOND } from '../../kernel/time'
import type { SleepLog } from './sleep-log'

export interface SleepCheck {
  readonly name: string
  /** How long a thing must stay wrong. */
  readonly seconds: number
  /** The names of the things that are wrong now. */
  find(): readonly string[]
  /** `site` is where the core went to sleep. */
  report(names: string[], site: Site): void
}

/**
 * Firmware also uses Sleep while it is still setting things up. So what is found wrong there is reported only if a
 * second look finds it again. Clean firmware schedules nothing.
 */
export class Lingering extends Component {
  private readonly state = this.keep('state', { suspects: [] as readonly string[], pc: 0 })
  private readonly secondLook = this.timer('second look', () => this.confirm())

  constructor(
    context: Context,
    log: SleepLog,
    private readonly check: SleepCheck,
  ) {
    super(context, check.name)
    log.review.on(() => this.look())
  }

  private look(): void {
    const { state, check, secondLook } = this
    if (secondLook.pending) return
    state.suspects = check.find()
    state.pc = this.context.pc()
    if (state.suspects.length > 0) secondLook.after(check.seconds * SECOND)
  }

  private confirm(): void {
    const { state, check } = this
    const names = check.find().filter((name) => state.suspects.includes(name))
    if (names.length > 0) check.report(names, this.context.siteOf(state.pc))
  }
}
