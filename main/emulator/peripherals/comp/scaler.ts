import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import { US } from '../../kernel/time'
import { VREFINT_VOLTS } from '../adc/internal'

/** DS10198 Table 85. */
const START_UP = 100 * US
const AMPS = 0.2e-6
const AMPS_WITH_BRIDGE = 0.8e-6

export interface ScalerUser {
  readonly csr: { readonly SCALEN: boolean; readonly BRGEN: boolean }
  /** The scaler's outputs may have changed. */
  selectInputs(): void
}

/** The buffer of VREFINT and its divider bridge. Both comparators share it, and either can turn it on. */
export class Scaler extends Component {
  readonly users: ScalerUser[] = []
  private readonly state = this.keep('state', { on: false })
  private readonly startUp = this.timer('start-up', () => this.update())
  private readonly load = this.context.loads.add(this.name, 'T85')

  constructor(context: Context) {
    super(context, 'COMP scaler')
  }

  get on(): boolean {
    return this.users.some(({ csr }) => csr.SCALEN)
  }

  get bridged(): boolean {
    return this.users.some(({ csr }) => csr.BRGEN)
  }

  /** The tap at 1 to 4 quarters of VREFINT. Without the bridge, each gives the whole. */
  volts(quarters: number): number {
    if (!this.on || this.startUp.pending) return 0
    return this.bridged ? (VREFINT_VOLTS * quarters) / 4 : VREFINT_VOLTS
  }

  update(): void {
    const { on, state } = this
    if (on !== state.on) this.startUp.after(on ? START_UP : Infinity)
    state.on = on
    this.load.set(!on ? 0 : this.bridged ? AMPS_WITH_BRIDGE : AMPS)
    for (const user of this.users) user.selectInputs()
  }
}
