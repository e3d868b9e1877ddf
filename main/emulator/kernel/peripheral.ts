import type { Device } from './bus'
import type { Cell } from './cell'
import { Component } from './component'
import type { Context } from './context'
import { createRegister, type Fields, type Register, type RegisterOptions, type RegisterWith } from './register'

/**
 * A block of registers. `Ports` is all that it knows of the rest of the chip.
 * Offsets without a register read as 0 and ignore writes, as reserved words do.
 */
export class Peripheral<Ports = unknown> extends Component implements Device {
  readonly registers: Register[] = []
  private readonly byWord: (Register | undefined)[] = []

  constructor(
    context: Context,
    name: string,
    protected readonly ports: Ports,
  ) {
    super(context, name)
  }

  registerAt(offset: number): Register | undefined {
    return this.byWord[offset >>> 2]
  }

  read(offset: number, size: number): number {
    return this.registerAt(offset)?.cell.read(size) ?? 0
  }

  peek(offset: number): number {
    return this.registerAt(offset)?.peek() ?? 0
  }

  steadyUntil(offset: number): number {
    return this.registerAt(offset)?.cell.steadyUntil() ?? Infinity
  }

  write(offset: number, data: number, lanes: number, size: number): void {
    this.registerAt(offset)?.cell.write(data, lanes, size)
  }

  cellAt(offset: number, access: 'read' | 'write'): Cell | undefined {
    return this[access] === Peripheral.prototype[access] ? this.registerAt(offset)?.cell : undefined
  }

  /** Puts every register back. Override it to also reset other state, cancel events and release outputs. */
  reset(): void {
    for (const { cell } of this.registers) cell.value = cell.resetValue
  }

  /** Tells the user that firmware relies on something that the bench lacks. */
  unmodelled(subject: string, feature: string): void {
    this.context.raise('unmodelled', subject, (site) => ({
      severity: 'warning',
      message: `${site.function} uses ${subject} (${feature}), which is not modelled and has no effect.`,
    }))
  }

  protected register<F extends Fields>(
    name: string,
    offset: number,
    fields: F,
    options: RegisterOptions = {},
  ): RegisterWith<F> {
    const register = createRegister(this, name, offset, fields, options)
    this.keep(name, register.cell, ['value'])
    this.registers.push(register)
    this.byWord[offset >>> 2] = register
    return register
  }
}
