import type { Context } from '../kernel/context'
import { Peripheral } from '../kernel/peripheral'
import { type Access, flag, type Register, type RegisterOptions } from '../kernel/register'
import type { Line } from '../kernel/signal'
import type { IrqName } from '../wiring/interrupts'
import type { GpioPort } from './gpio/port'
import { PadInput } from './gpio/pad-input'
import { numbered, range } from './numbered'
import { Trigger, type TriggerTap } from './tim/trigger'

export const PIN_LINES = 16

/** What is on lines 16 to 39. */
// prettier-ignore
const INTERNAL = [
  'PVD', 'OTG_FS', 'RTC_Alarm', 'TAMP_STAMP', 'RTC_WKUP', 'COMP1', 'COMP2', 'I2C1',
  'I2C2', 'I2C3', 'USART1', 'USART2', 'USART3', 'UART4', 'UART5', 'LPUART1',
  'LPTIM1', 'LPTIM2', 'SWPMI1', 'PVM1', 'PVM2', 'PVM3', 'PVM4', 'LCD',
]

const LINES = range(PIN_LINES + INTERNAL.length)

/** The configurable lines, by the interrupt that they share. The rest are direct: their peripheral interrupts. */
const INTERRUPTS: readonly (readonly [IrqName, readonly number[]])[] = [
  ['EXTI0', [0]],
  ['EXTI1', [1]],
  ['EXTI2', [2]],
  ['EXTI3', [3]],
  ['EXTI4', [4]],
  ['EXTI9_5', range(5, 5)],
  ['EXTI15_10', range(6, 10)],
  ['PVD_PVM', [16, ...range(4, 35)]],
  ['RTC_Alarm', [18]],
  ['TAMP_STAMP', [19]],
  ['RTC_WKUP', [20]],
  ['COMP', [21, 22]],
]

export const CONFIGURABLE = LINES.filter((line) => INTERRUPTS.some(([, lines]) => lines.includes(line)))

/** The interrupt of a configurable line. */
export function irqOfLine(line: number): IrqName | undefined {
  return INTERRUPTS.find(([, lines]) => lines.includes(line))?.[0]
}

export interface ExtiPorts {
  readonly gpio: readonly GpioPort[]
  /** SYSCFG_EXTICR's choice for one of lines 0 to 15. */
  portOf(line: number): number
  irq(name: IrqName): Line
  /** An event for WFE. */
  signalEvent(source: string): void
}

/** How firmware has set up one line. A direct line always heeds its rise. */
export interface LineSetup {
  readonly interrupt: boolean
  readonly event: boolean
  readonly rising: boolean
  readonly falling: boolean
}

/** The registers of lines 0 to 31, or of 32 to 39. */
interface Bank extends Record<'imr' | 'emr' | 'rtsr' | 'ftsr' | 'swier' | 'pr', Register> {
  /** The mask of its direct lines. */
  readonly direct: number
}

/** Extended interrupts and events controller, RM0351 chapter 13. It needs no clock, which is how it ends Stop. */
export class Exti extends Peripheral<ExtiPorts> {
  /** High while a line that IMR lets through is pending or, for a direct line, asserted. */
  readonly request = this.line('request')
  private readonly banks = [this.bank(0), this.bank(1)]
  /** The levels of the internal lines, a word for each bank. */
  private readonly levels = this.keep('levels', new Int32Array(2))
  private readonly sources: Line[][] = LINES.map(() => [])
  private readonly pinInputs: readonly PadInput[]
  private readonly triggers = new Map<number, Trigger>()
  private readonly taps = new Map<number, TriggerTap>()
  private readonly interrupts: readonly { readonly irq: Line; readonly masks: readonly number[] }[]

  constructor(context: Context, ports: ExtiPorts) {
    super(context, 'EXTI', ports)
    this.interrupts = INTERRUPTS.map(([name, lines]) => ({
      irq: ports.irq(name),
      masks: [maskOf(lines, 0), maskOf(lines, 1)],
    }))
    this.pinInputs = range(PIN_LINES).map(
      (line) =>
        new PadInput(
          context,
          `EXTI${line}`,
          ports.gpio.flatMap((port) => port.pads[line] ?? []),
          (pad) => pad.port.index === ports.portOf(line),
          (level) => {
            this.triggers.get(line)?.tell(level)
            this.edge(line, level)
          },
        ),
    )
  }

  /** The lines that hold `request` high. */
  get pendingLines(): number[] {
    return LINES.filter((line) => this.requests(line >>> 5) & bitOf(line))
  }

  /** A new wired-OR source for an internal line. */
  input(line: number, source: string): Line {
    const input = this.line(`line ${line} from ${source}`)
    this.sources[line].push(input)
    input.onChange(() => this.followSources(line))
    return input
  }

  /** The signals of an internal line ahead of its edge detector, for a block that shares them. */
  sourcesOf(line: number): readonly Line[] {
    return this.sources[line]
  }

  /** A source for a configurable line that costs events only while the line is armed. */
  connect(line: number, source: Trigger): void {
    this.taps.set(
      line,
      source.tap('EXTI', (level) => this.edge(line, level)),
    )
  }

  /** One of lines 0 to 15 as a trigger of a converter: the pin that SYSCFG selects. Ask while the chip is being built. */
  trigger(line: number): Trigger {
    const trigger =
      this.triggers.get(line) ??
      new Trigger(this.context, `EXTI${line}`, {
        level: () => this.pinInputs[line].level,
        afterDemand: () => this.configure(),
      })
    this.triggers.set(line, trigger)
    return trigger
  }

  /** Whether the line can end Stop, by an interrupt or an event. */
  isUnmasked(line: number): boolean {
    const { imr, emr } = this.banks[line >>> 5]
    return ((imr.value | emr.value) & bitOf(line)) !== 0
  }

  setupOf(line: number): LineSetup {
    const { imr, emr, rtsr, ftsr, direct } = this.banks[line >>> 5]
    const has = (bits: number): boolean => (bits & bitOf(line)) !== 0
    return {
      interrupt: has(imr.value),
      event: has(emr.value),
      rising: has(rtsr.value | direct),
      falling: has(ftsr.value),
    }
  }

  /** What is on a line: `PC13`, `RTC_WKUP`. */
  nameOf(line: number): string {
    if (line >= PIN_LINES) return INTERNAL[line - PIN_LINES]
    return this.ports.gpio[this.ports.portOf(line)]?.pads[line]?.name ?? `EXTI${line}`
  }

  /** What holds `request` high: `EXTI_PR1.PIF13 (PC13)`. */
  describe(): string {
    const flagOf = (line: number): string =>
      CONFIGURABLE.includes(line) ? `${this.banks[line >>> 5].pr.fullName}.PIF${line}` : `EXTI line ${line}`
    return this.pendingLines.map((line) => `${flagOf(line)} (${this.nameOf(line)})`).join(', ')
  }

  /** For SYSCFG: a line now comes from another port. */
  reselect(line: number): void {
    this.pinInputs[line].reselect()
  }

  override reset(): void {
    super.reset()
    this.configure()
  }

  private bank(index: number): Bank {
    const all = LINES.filter((line) => line >>> 5 === index)
    const configurable = all.filter((line) => CONFIGURABLE.includes(line))
    const direct = maskOf(all, index) & ~maskOf(configurable, index)
    const declare = (
      name: string,
      offset: number,
      prefix: string,
      lines: number[],
      afterWrite: RegisterOptions['afterWrite'],
      { access = 'rw', reset = 0 }: { access?: Access; reset?: number } = {},
    ): Register => {
      const fields = numbered(prefix, lines, (line) => flag(line % 32, { access, reset: reset >>> (line % 32) }))
      return this.register(`${name}${index + 1}`, 0x20 * index + offset, fields, { afterWrite })
    }
    const configure = (): void => this.configure()
    const raise = (_: number, before: number): void => this.fire(index, this.banks[index].swier.value & ~before)
    const clear = (data: number): void => {
      this.banks[index].swier.value &= ~data
      this.update()
    }
    return {
      direct,
      imr: declare('IMR', 0x00, 'IM', all, configure, { reset: direct }),
      emr: declare('EMR', 0x04, 'EM', all, configure),
      rtsr: declare('RTSR', 0x08, 'RT', configurable, configure),
      ftsr: declare('FTSR', 0x0c, 'FT', configurable, configure),
      swier: declare('SWIER', 0x10, 'SWI', configurable, raise),
      pr: declare('PR', 0x14, 'PIF', configurable, clear, { access: 'rc_w1' }),
    }
  }

  private configure(): void {
    const { imr, emr, rtsr, ftsr } = this.banks[0]
    const armed = (imr.value | emr.value) & (rtsr.value | ftsr.value)
    const isArmed = (line: number): boolean => (armed & bitOf(line)) !== 0
    this.pinInputs.forEach((input, line) => input.listen(isArmed(line) || this.triggers.get(line)?.wanted === true))
    this.taps.forEach((tap, line) => tap.listen(isArmed(line)))
    this.update()
  }

  private followSources(line: number): void {
    const level = this.sources[line].some(isHigh)
    if (level === ((this.levels[line >>> 5] & bitOf(line)) !== 0)) return
    this.levels[line >>> 5] ^= bitOf(line)
    this.edge(line, level)
  }

  private edge(line: number, level: boolean): void {
    const { rtsr, ftsr, direct } = this.banks[line >>> 5]
    this.fire(line >>> 5, (level ? rtsr.value | direct : ftsr.value) & bitOf(line))
  }

  /** A masked line leaves no pending bit, and neither does an event. */
  private fire(index: number, lines: number): void {
    const { pr, imr, emr, direct } = this.banks[index]
    pr.value |= lines & imr.value & ~direct
    this.update()
    const events = lines & emr.value
    if (events !== 0) this.ports.signalEvent(this.nameOf(32 * index + 31 - Math.clz32(events)))
  }

  private requests(index: number): number {
    const { pr, imr, direct } = this.banks[index]
    return (pr.value | (this.levels[index] & direct)) & imr.value
  }

  private update(): void {
    const low = this.requests(0)
    const high = this.requests(1)
    this.request.set((low | high) !== 0)
    for (const { irq, masks } of this.interrupts) irq.set(((low & masks[0]) | (high & masks[1])) !== 0)
  }
}

function isHigh(line: Line): boolean {
  return line.level
}

function bitOf(line: number): number {
  return 1 << (line % 32)
}

function maskOf(lines: readonly number[], bank: number): number {
  return lines.reduce((mask, line) => (line >>> 5 === bank ? mask | bitOf(line) : mask), 0)
}
