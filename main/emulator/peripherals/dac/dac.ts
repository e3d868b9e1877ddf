import type { Cell } from '../../kernel/cell'
import type { Context } from '../../kernel/context'
import { Peripheral } from '../../kernel/peripheral'
import { type Field, field, type Fields, flag, type Register } from '../../kernel/register'
import { unguardedLanes, type WriteGuard } from '../write-guard'
import { CEN, DacChannel, type DacPorts, EN, FACTORY_TRIMS, type SharedRegisters } from './channel'

const NUMBERS = [1, 2]
/** The offsets of the holding registers, which take a write for each sample. */
const DATA = { from: 0x08, to: 0x2c }
const TSEL_AND_MAMP = 0x0f38

/** Where a format puts the data of a single channel, and that of channel 2 in a dual register. */
const FORMATS = [
  { name: '12R', position: 0, width: 12, second: 16 },
  { name: '12L', position: 4, width: 12, second: 20 },
  { name: '8R', position: 0, width: 8, second: 8 },
]

/** The same fields in each half of a register, with the channel's number after their names. */
function halves(declare: (shift: number, index: number) => Fields): Fields {
  return Object.fromEntries(
    NUMBERS.flatMap((number, index) =>
      Object.entries(declare(16 * index, index)).map(([name, declared]) => [`${name}${number}`, declared]),
    ),
  )
}

/** Digital-to-analog converter, RM0351 chapter 17. */
export class Dac extends Peripheral<DacPorts> {
  readonly cr = this.register(
    'CR',
    0x00,
    halves((shift) => ({
      EN: flag(shift),
      TEN: flag(shift + 2),
      TSEL: field(shift + 3, 3),
      WAVE: field(shift + 6, 2),
      MAMP: field(shift + 8, 4),
      DMAEN: flag(shift + 12),
      DMAUDRIE: flag(shift + 13),
      CEN: flag(shift + 14),
    })),
    { afterWrite: () => this.configure() },
  )
  readonly swtrigr = this.register('SWTRIGR', 0x04, {
    SWTRIG1: flag(0, { access: 'w', write: () => this.channels[0].softwareTrigger() }),
    SWTRIG2: flag(1, { access: 'w', write: () => this.channels[1].softwareTrigger() }),
  })
  readonly sr = this.register(
    'SR',
    0x34,
    halves((shift, index) => ({
      DMAUDR: flag(shift + 13, { access: 'rc_w1', changed: () => this.updateInterrupt() }),
      CAL_FLAG: flag(shift + 14, { access: 'r', stuck: () => this.whyNotCalibrating(this.channels[index]) }),
      BWST: flag(shift + 15, { access: 'r', stuck: () => (this.ports.lsi.running ? undefined : 'LSI is off') }),
    })),
  )
  readonly ccr = this.register(
    'CCR',
    0x38,
    halves((shift, index) => ({
      OTRIM: field(shift, 5, { reset: FACTORY_TRIMS[index], changed: () => this.channels[index].retrim() }),
    })),
  )
  readonly mcr = this.register(
    'MCR',
    0x3c,
    halves((shift) => ({ MODE: field(shift, 3) })),
  )
  readonly shhr = this.register(
    'SHHR',
    0x48,
    halves((shift) => ({ THOLD: field(shift, 10, { reset: 1 }) })),
  )
  readonly shrr = this.register(
    'SHRR',
    0x4c,
    halves((shift) => ({ TREFRESH: field(shift, 8, { reset: 1 }) })),
  )

  readonly channels: readonly DacChannel[] = NUMBERS.map((number) => new DacChannel(number, this.shared, this.ports))
  private readonly guards = new Map<Register | undefined, WriteGuard[]>()

  constructor(context: Context, ports: DacPorts) {
    super(context, 'DAC1', ports)
    this.declareData()
    const whileOn = this.channels.map((channel) => this.whileOn(channel))
    for (const register of [this.mcr, this.shhr, this.shrr]) this.guards.set(register, whileOn)
    this.channels.forEach((channel, index) => this.declareSampleTime(channel, 0x40 + 4 * index))
    this.registers.sort((a, b) => a.offset - b.offset)
  }

  override write(offset: number, data: number, lanes: number, size: number): void {
    const register = this.registerAt(offset)
    const guards = register === this.cr ? this.controlGuards(data | ~lanes) : this.guards.get(register)
    if (register && guards) lanes = unguardedLanes(this.context, register, guards, data, lanes)
    super.write(offset, data, lanes, size)
  }

  override cellAt(offset: number, access: 'read' | 'write'): Cell | undefined {
    return offset >= DATA.from && offset < DATA.to ? this.registerAt(offset)?.cell : super.cellAt(offset, access)
  }

  override reset(): void {
    super.reset()
    for (const channel of this.channels) channel.reset()
    this.updateInterrupt()
  }

  /** DAC_CR has changed, or the chip has entered or left Stop 2. */
  configure(): void {
    for (const channel of this.channels) channel.configure()
    this.updateInterrupt()
  }

  private get shared(): SharedRegisters {
    const { cr, sr, ccr, mcr, shhr, shrr } = this
    return { cr: cr.cell, sr: sr.cell, ccr: ccr.cell, mcr: mcr.cell, shhr: shhr.cell, shrr: shrr.cell }
  }

  /** The nine holding registers are views of two. */
  private declareData(): void {
    const [first, second] = this.channels
    const steady = { steadyUntil: () => Infinity }
    const view = (channel: DacChannel, position: number, width: number): Record<string, Field<number>> => ({
      [`DACC${channel.number}DHR`]: field(position, width, {
        read: () => channel.state.dhr >>> (12 - width),
        write: (value) => channel.writeDhr(value << (12 - width)),
      }),
    })
    FORMATS.forEach((format, index) => {
      const { name, position, width } = format
      this.register(`DHR${name}1`, 0x08 + 4 * index, view(first, position, width), steady)
      this.register(`DHR${name}2`, 0x14 + 4 * index, view(second, position, width), steady)
      const both = { ...view(first, position, width), ...view(second, format.second, width) }
      this.register(`DHR${name}D`, 0x20 + 4 * index, both, steady)
    })
    for (const { number, state } of this.channels) {
      const fields = { [`DACC${number}DOR`]: field(0, 12, { access: 'r', read: () => state.dor }) }
      this.register(`DOR${number}`, 0x28 + 4 * number, fields, steady)
    }
  }

  private declareSampleTime(channel: DacChannel, offset: number): void {
    const { number } = channel
    const register = this.register(`SHSR${number}`, offset, {
      [`TSAMPLE${number}`]: field(0, 10, { write: (value) => channel.writeSampleTime(value) }),
    })
    const guard = {
      holds: () => channel.writingSampleTime,
      reason: `DAC1_SR.BWST${number} is 1`,
      fix: `Start LSI, and wait for BWST${number} to clear between writes.`,
    }
    this.guards.set(register, [guard])
  }

  private whileOn(channel: DacChannel): WriteGuard {
    const { number } = channel
    return {
      holds: () => channel.enabled || channel.calibrating,
      reason: `DAC1_CR.EN${number} or CEN${number} is 1`,
      fix: 'Disable the channel first.',
      bits: 0xffff << (16 * (number - 1)),
    }
  }

  /** The write that disables a channel may change the rest too. */
  private controlGuards(data: number): WriteGuard[] {
    return this.channels.map((channel, index) => ({
      holds: () => channel.enabled && (data & (EN << (16 * index))) !== 0,
      reason: `DAC1_CR.EN${channel.number} is 1`,
      fix: 'Disable the channel first.',
      bits: (TSEL_AND_MAMP | CEN) << (16 * index),
    }))
  }

  private whyNotCalibrating({ number, calibrating, mode }: DacChannel): string | undefined {
    if (!calibrating) return `calibration needs DAC1_CR.CEN${number} at 1 and EN${number} at 0`
    return mode.buffered ? undefined : `DAC1_MCR.MODE${number} turns the buffer off`
  }

  private updateInterrupt(): void {
    this.ports.irq.set(this.channels.some((channel) => channel.interrupting))
  }
}
