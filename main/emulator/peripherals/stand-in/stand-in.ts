import type { Context } from '../../kernel/context'
import { hex } from '../../kernel/findings'
import { Peripheral } from '../../kernel/peripheral'
import { field } from '../../kernel/register'
import type { BlockName } from '../../wiring/blocks'
import { LAYOUTS } from './layouts'

/** Firmware clears flags by writing to these, which must not set them. */
const STATUS = /^([ABIMTE]?SR|STA|GINTSTS|FLT\dISR)$/

/** Takes the place of a block that has no model: its registers hold what is written, and each use is reported. */
export class StandIn extends Peripheral<void> {
  readonly title: string

  constructor(context: Context, name: BlockName) {
    super(context, name)
    const layout = LAYOUTS.find(({ blocks }) => blocks.includes(name))
    if (!layout) throw new Error(`${name} has neither a model nor a layout`)
    this.title = layout.title
    const stuck = (): string => `${name} is not modelled`
    let offset = 0
    for (const entry of layout.registers.split(' ')) {
      const [place, reset = '0'] = entry.split('=')
      const [register, at] = place.split('@')
      if (at) offset = parseInt(at, 16)
      const access = STATUS.test(register) ? 'r' : 'rw'
      this.register(register, offset, { value: field(0, 32, { access, reset: parseInt(reset, 16), stuck }) })
      offset += 4
    }
  }

  override read(offset: number, size: number): number {
    this.report(offset)
    return super.read(offset, size)
  }

  /** Each read counts in the finding. */
  override steadyUntil(): number {
    return -Infinity
  }

  override write(offset: number, data: number, lanes: number, size: number): void {
    this.report(offset)
    super.write(offset, data, lanes, size)
  }

  private report(offset: number): void {
    this.unmodelled(this.registerAt(offset)?.fullName ?? `${this.name} + ${hex(offset & ~3, 3)}`, this.title)
  }
}
