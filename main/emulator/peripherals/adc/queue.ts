import { Component } from '../../kernel/component'
import type { Adc } from './adc'
import { reportQueueErratum } from './findings'
import { JQOVF } from './registers'

/** The queue of injected contexts, RM0351 16.3.21. JSQR holds the active one. */
export class ContextQueue extends Component {
  /** `length` counts the contexts that have yet to be used, the active one included. */
  private readonly state = this.keep('queue', { length: 0, next: 0 })

  constructor(private readonly adc: Adc) {
    super(adc.context, adc.name)
  }

  /** Takes what firmware has just stored in JSQR, which held `active`. */
  push(active: number): void {
    const { adc, state } = this
    const { JQM } = adc.modes
    if (adc.cfgr.JQDIS) return
    if (state.length === 0 || (!JQM && !adc.cr.JADSTART)) {
      state.length = 1
      return
    }
    const written = adc.jsqr.value
    adc.jsqr.value = active
    // Without JQM the queue is one deep (erratum 2.4.1).
    if (JQM && state.length === 1) {
      state.next = written
      state.length = 2
      return
    }
    if (!JQM) reportQueueErratum(adc)
    adc.raise(JQOVF)
  }

  /** At the end of an injected sequence. */
  consume(): void {
    const { adc, state } = this
    if (state.length < 2) return this.flush()
    adc.jsqr.value = state.next
    state.length = 1
  }

  /** Without JQM the last context stays in force. */
  flush(): void {
    const { adc } = this
    this.state.length = 0
    if (!adc.cfgr.JQDIS && adc.modes.JQM) adc.jsqr.value = 0
  }
}
