import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { Explanation, Site } from '../../kernel/findings'
import { ROUTING_GRACE } from '../gpio/no-pin'

export interface Fault {
  readonly id: string
  readonly subject: string
  holds(): boolean
  /** `site` is where the fault began. */
  explain(site: Site): Explanation
}

/** A wrong setting becomes a finding only once it has lasted, because firmware may set things up in any order. */
export class LastingFault extends Component {
  private readonly state = this.keep('fault', { held: false, pc: 0 })
  private readonly grace = this.timer('grace', () => this.report())

  constructor(
    context: Context,
    private readonly fault: Fault,
  ) {
    super(context, `${fault.id} ${fault.subject}`)
  }

  /** Call it whenever `holds` may have changed. */
  review(): void {
    const { state } = this
    if (this.fault.holds() === state.held) return
    state.held = !state.held
    state.pc = this.context.pc()
    this.grace.after(state.held ? ROUTING_GRACE : Infinity)
  }

  private report(): void {
    const { context, fault } = this
    const site = context.siteOf(this.state.pc)
    context.raise(fault.id, fault.subject, () => ({ ...site, ...fault.explain(site) }))
  }
}
