import { type Drive, OPEN, toGround, toVdd } from '../../emulator/kernel/drive'
import type { Driver, Net } from '../../emulator/kernel/net'
import type { ButtonDescription } from '../description'

/** A push button from a pin to a rail. It does not bounce. */
export class Button {
  private readonly contact: Driver
  private readonly closed: Drive

  constructor(
    readonly description: ButtonDescription,
    net: Net,
  ) {
    this.contact = net.driver(`button ${description.name}`)
    this.closed = description.active === 'high' ? toVdd() : toGround()
  }

  get pressed(): boolean {
    return this.contact.low.ohms !== Infinity
  }

  set(pressed: boolean): void {
    this.contact.set(pressed ? this.closed : OPEN)
  }
}
