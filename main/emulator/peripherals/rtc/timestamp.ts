import type { Clock, TickTimer } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import type { NetListener } from '../../kernel/net'
import type { AdditionalFunction } from '../gpio/additional-function'
import type { Calendar } from './calendar'
import type { Rtc } from './rtc'

export interface TimestampPorts {
  readonly clock: Clock
  readonly calendar: Calendar
  readonly pin: AdditionalFunction
  readonly registers: Pick<Rtc, 'cr' | 'isr' | 'tstr' | 'tsdr' | 'tsssr'>
  ring(): void
}

/** ck_apre periods from an event to TSF. */
const FLAG_STEPS = 2

/** The time-stamp unit (RM0351 34.3.13). */
export class Timestamp extends Component {
  private readonly state = this.keep('state', { internal: false })
  private readonly flagging: TickTimer
  private readonly edges: NetListener

  constructor(
    context: Context,
    private readonly ports: TimestampPorts,
  ) {
    super(context, 'RTC_TS')
    this.flagging = this.tickTimer('flag', ports.clock, () => {
      if (this.state.internal) ports.registers.isr.ITSF = true
      ports.ring()
    })
    this.edges = ports.pin.net.listener(this.name, (level) => {
      if (level !== ports.registers.cr.TSEDGE) this.stamp(false)
    })
  }

  reset(): void {
    this.flagging.cancel()
    this.usePin(false)
  }

  usePin(on: boolean): void {
    if (on) this.ports.pin.take({ input: true })
    else this.ports.pin.release()
    this.edges.enable(on)
  }

  /** `internal` is the switch to VBAT. */
  stamp(internal: boolean): void {
    const { calendar, registers } = this.ports
    if (registers.isr.TSF || this.flagging.pending) {
      registers.isr.TSOVF = true
      return
    }
    registers.tstr.value = calendar.time
    registers.tsdr.value = calendar.date & 0xffff
    registers.tsssr.value = calendar.subSeconds
    this.state.internal = internal
    this.flagging.afterTicks(calendar.ticksOfSteps(FLAG_STEPS))
  }

  /** Clearing TSF clears the stamp. */
  clear(): void {
    const { tstr, tsdr, tsssr } = this.ports.registers
    tstr.value = tsdr.value = tsssr.value = 0
  }
}
