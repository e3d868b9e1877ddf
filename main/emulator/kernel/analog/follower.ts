import { Component } from '../component'
import type { Context } from '../context'
import { type Drive, OPEN, toShape } from '../drive'
import type { Net } from '../net'
import { added, scaled, type Signal } from './shape'

/** A weighted sum of nets, in volts, between two rails and behind `ohms`. */
export interface Following {
  readonly inputs: readonly (readonly [net: Net, gain: number])[]
  readonly offset?: number
  readonly min?: number
  readonly max?: number
  readonly ohms?: number
}

interface Setting extends Omit<Following, 'inputs'> {
  readonly inputs: readonly (readonly [path: string, gain: number])[]
}

/** An ideal amplifier. It puts out a new drive whenever an input takes a new signal; a floating one counts as 0 V. */
export class Follower extends Component {
  private readonly state = this.keep('follower', { setting: null as Setting | null, looped: false })
  private readonly observed = new Set<string>()
  private busy = false

  constructor(
    context: Context,
    name: string,
    private readonly output: (drive: Drive) => void,
  ) {
    super(context, name)
    context.world.store.onRestore(() => this.observeInputs())
  }

  follow({ inputs, ...rest }: Following): void {
    this.state.setting = { ...rest, inputs: inputs.map(([net, gain]) => [net.path, gain]) }
    this.state.looped = false
    this.observeInputs()
    this.update()
  }

  stop(): void {
    this.state.setting = null
    this.output(OPEN)
  }

  private observeInputs(): void {
    for (const [path] of this.state.setting?.inputs ?? []) {
      if (this.observed.has(path)) continue
      this.observed.add(path)
      this.context.world.net(path).observe(() => this.hear(path))
    }
  }

  private hear(path: string): void {
    const { state } = this
    if (state.looped || !state.setting?.inputs.some((input) => input[0] === path)) return
    if (!this.busy) return this.update()
    state.looped = true
    this.context.raise('unmodelled', `feedback around ${this.name}`, () => ({
      severity: 'warning',
      message: `The output of ${this.name} comes back to its input ${path}. Such a loop is not modelled.`,
      fix: 'Open the loop: until then the output no longer follows the inputs.',
    }))
  }

  private update(): void {
    const { setting } = this.state
    if (!setting) return
    const { world } = this.context
    let sum: Signal = setting.offset ?? 0
    for (const [path, gain] of setting.inputs) sum = added(sum, scaled(world.net(path).signal || 0, gain))
    this.busy = true
    this.output(toShape(world.circuit.clip(sum, setting.min ?? -Infinity, setting.max ?? Infinity), setting.ohms))
    this.busy = false
  }
}
