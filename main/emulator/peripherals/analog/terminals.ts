import { Component } from '../../kernel/component'
import type { Drive } from '../../kernel/drive'
import type { Net } from '../../kernel/net'
import type { AdditionalFunction } from '../gpio/additional-function'
import type { Pad } from '../gpio/pad'
import { type Fault, LastingFault } from './lasting-fault'

/** One end of an analog block. While it is in use, it reports a setting elsewhere that spoils it. */
export class Terminal extends Component {
  private readonly state = this.keep('terminal', { used: false })
  private readonly fault: LastingFault

  constructor(
    readonly net: Net,
    fault: Fault,
  ) {
    super(net.context, fault.subject)
    this.fault = new LastingFault(net.context, { ...fault, holds: () => this.used && fault.holds() })
  }

  get used(): boolean {
    return this.state.used
  }

  use(on: boolean): void {
    this.state.used = on
    this.review()
  }

  review(): void {
    this.fault.review()
  }
}

/** A pin as `role`, such as `COMP1_INP`. It works in any GPIO mode, with whatever that mode puts on the net. */
export class PinTerminal extends Terminal {
  constructor(pad: Pad, role: string) {
    const bits = `${pad.port.moder.fullName}.MODE${pad.bit}`
    super(pad.net, {
      id: 'pin-not-analog',
      subject: `${role} on ${pad.name}`,
      holds: () => pad.mode !== 'analog',
      explain: (site) => ({
        severity: 'warning',
        message:
          `${pad.name} is ${role} from ${site.function} on, but ${bits} selects ${pad.mode} mode: ` +
          `its digital input draws current${pad.pull === 'none' ? '' : ` and its pull-${pad.pull} shifts the voltage`}.`,
        fix: `Set ${bits} to 3 (analog).`,
      }),
    })
    pad.onChange(() => this.review())
  }
}

/** A pin that an analog output takes from GPIO while it is in use. */
export class OutputTerminal extends PinTerminal {
  constructor(private readonly output: AdditionalFunction) {
    super(output.pad, output.name)
  }

  drive(drive: Drive): void {
    this.output.drive(drive)
  }

  override review(): void {
    super.review()
    const { output } = this
    const input = output.pad.mode !== 'analog'
    if (this.used && output.takeover?.input !== input) output.take({ input })
    else if (!this.used && output.takeover) output.release()
  }
}

/** Puts one of a multiplexer's inputs in use, or none. */
export function useOnly(terminals: readonly Terminal[], selected: Terminal | undefined): void {
  for (const terminal of terminals) terminal.use(terminal === selected)
}
