import { Follower, type Following } from '../../kernel/analog/follower'
import { Component } from '../../kernel/component'
import { type Driver, Net } from '../../kernel/net'
import type { OutputTerminal } from '../analog/terminals'

/** An assumption: the datasheet has no figure. */
const OUTPUT_OHMS = 5

/** A gain, one pole and the rails, in that order. */
export class Stage extends Component {
  /** The pole is a capacitor on this net, behind 1 Ω. */
  private readonly node = new Net(this.context, `${this.name} pole`, { hidden: true })
  private readonly driver: Driver = this.node.driver('gain')
  private readonly gain = new Follower(this.context, this.name, (drive) => this.driver.set(drive))
  private readonly rails = new Follower(this.context, `${this.name} output`, (drive) => this.pin.drive(drive))

  constructor(
    name: string,
    private readonly pin: OutputTerminal,
  ) {
    super(pin.context, name)
  }

  /** `hertz` is the bandwidth, and may be infinite. */
  follow(sum: Pick<Following, 'inputs' | 'offset'>, hertz: number): void {
    this.node.setCapacitor(1 / (2 * Math.PI * hertz))
    this.gain.follow({ ...sum, ohms: 1 })
    this.rails.follow({ inputs: [[this.node, 1]], min: 0, max: this.context.supply.vdd, ohms: OUTPUT_OHMS })
  }

  stop(): void {
    this.rails.stop()
    this.gain.stop()
    this.node.setCapacitor(0)
  }
}
