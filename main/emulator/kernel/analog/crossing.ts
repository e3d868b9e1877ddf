import { Component } from '../component'
import type { Context } from '../context'
import { toVolts } from '../drive'
import { type Driver, Net, type NetListener } from '../net'
import { Follower } from './follower'

/** An ideal comparator. It is right whenever it is read, and costs an event a crossing only while it listens. */
export class Crossing extends Component {
  private readonly thresholds = this.keep('thresholds', { rising: 0, falling: 0 })
  private readonly difference: Net
  private readonly driver: Driver
  private readonly follower: Follower
  private readonly listener: NetListener

  constructor(context: Context, name: string, onChange: (above: boolean) => void) {
    super(context, name)
    this.difference = new Net(context, `${name} difference`, { hidden: true, thresholds: this.thresholds })
    this.driver = this.difference.driver('inputs')
    this.follower = new Follower(context, name, (drive) => this.driver.set(drive))
    this.listener = this.difference.listener('crossing', onChange)
  }

  get above(): boolean {
    return this.difference.level
  }

  get steadyUntil(): number {
    return this.difference.steadyUntil
  }

  /** `hysteresis` is the full width, in volts, centred on where the inputs are equal. */
  compare(plus: Net | number, minus: Net | number, hysteresis = 0): void {
    const inputs: [Net, number][] = []
    let offset = 0
    if (typeof plus === 'number') offset += plus
    else inputs.push([plus, 1])
    if (typeof minus === 'number') offset -= minus
    else inputs.push([minus, -1])
    this.thresholds.rising = hysteresis / 2
    this.thresholds.falling = -hysteresis / 2
    // A net against itself would otherwise be searched for a crossing that never comes.
    const same = inputs.length === 2 && inputs[0][0].isWiredTo(inputs[1][0])
    this.follower.follow({ inputs: same ? [] : inputs, offset })
  }

  /** It reads low from now on. */
  stop(): void {
    this.follower.stop()
    this.driver.set(toVolts(this.thresholds.falling - 1))
  }

  listen(on: boolean): void {
    this.listener.enable(on)
  }
}
