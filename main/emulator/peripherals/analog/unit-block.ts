import type { Context } from '../../kernel/context'
import { Peripheral } from '../../kernel/peripheral'
import type { Register } from '../../kernel/register'

/** One block of the memory map that holds several units, so that registers keep names such as `COMP1_CSR`. */
export class UnitBlock extends Peripheral<readonly Peripheral[]> {
  /** The units declare their registers at offsets from the block's base. */
  constructor(context: Context, name: string, units: readonly Peripheral[]) {
    super(context, name, units)
    this.registers.push(...units.flatMap((unit) => unit.registers))
  }

  override registerAt(offset: number): Register | undefined {
    return this.unitAt(offset)?.registerAt(offset)
  }

  override write(offset: number, data: number, lanes: number, size: number): void {
    this.unitAt(offset)?.write(offset, data, lanes, size)
  }

  override reset(): void {
    for (const unit of this.ports) unit.reset()
  }

  private unitAt(offset: number): Peripheral | undefined {
    for (const unit of this.ports) if (unit.registerAt(offset)) return unit
    return undefined
  }
}
