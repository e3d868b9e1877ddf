import { type Explanation, hex, type Site } from './findings'
import { Loads } from './loads'
import { Supply } from './supply'
import type { World } from './world'

/** A function of the firmware. */
export interface CodeSymbol {
  readonly name: string
  readonly address: number
  readonly size: number
}

/** What the parts of one chip and its board have in common. */
export class Context {
  readonly supply: Supply
  readonly loads: Loads
  /** The address of the instruction being executed; the core supplies it. */
  pc: () => number = () => 0
  /** Sorted by address, without the Thumb bit. */
  functions: readonly CodeSymbol[] = []

  /** `prefix` keeps the state names of several chips in one world apart. */
  constructor(
    readonly world: World,
    readonly prefix = '',
  ) {
    this.supply = new Supply(world.store, `${prefix}supply`)
    this.loads = new Loads(world.store, prefix)
  }

  /** The index in `functions` of the one that holds `address`, or -1. */
  functionIndexAt(address: number): number {
    const { functions } = this
    let low = 0
    let high = functions.length
    while (low < high) {
      const middle = (low + high) >>> 1
      if (functions[middle].address <= address) low = middle + 1
      else high = middle
    }
    return low > 0 && address < functions[low - 1].address + functions[low - 1].size ? low - 1 : -1
  }

  siteOf(pc: number): Site {
    const index = this.functionIndexAt(pc)
    return { pc, function: index < 0 ? hex(pc) : this.functions[index].name }
  }

  /** Raises a finding about what the firmware is doing now. */
  raise(id: string, subject: string, explain: (site: Site) => Explanation & Partial<Site>): void {
    this.world.findings.raise(id, this.prefix + subject, () => {
      const site = this.siteOf(this.pc())
      return { ...site, ...explain(site) }
    })
  }
}
