import type { Clock, TickTimer } from '../../kernel/clock'
import type { Context } from '../../kernel/context'
import { Peripheral } from '../../kernel/peripheral'
import { type Field, field, flag } from '../../kernel/register'
import type { Line, PinSignal } from '../../kernel/signal'
import type { Trigger } from '../tim/trigger'
import { unguardedLanes, type WriteGuard } from '../write-guard'
import { ARRM, CMPM, LptimCounter } from './counter'
import { LptimInput } from './input'

/** A pin and the internal sources that can stand in for it, in the order of the field that selects them. */
export interface LptimSources {
  readonly pin: PinSignal
  readonly lines: readonly (readonly Trigger[])[]
}

export interface LptimPorts {
  readonly clock: Clock
  /** The name of what RCC_CCIPR selects for `clock`. */
  clockSource(): string
  /** False in a power mode in which this timer does not work, even on an external clock. */
  alive(): boolean
  /** The interrupt and the EXTI line. */
  readonly interrupts: readonly Line[]
  readonly output: PinSignal
  readonly trigger: LptimSources
  readonly input1: LptimSources
  /** Only a timer with an encoder has it. */
  readonly input2?: LptimSources
}

const EXTTRIG = 1 << 2
const CMPOK = 1 << 3
const ARROK = 1 << 4
const UP = 1 << 5
const DOWN = 1 << 6
const FLAGS = ['CMPM', 'ARRM', 'EXTTRIG', 'CMPOK', 'ARROK', 'UP', 'DOWN'] as const
const WAVPOL = 1 << 21

/** Cycles that each command takes to cross into the counter's clock domain. */
const ENABLE_CYCLES = 2
const START_CYCLES = 3
const TRIGGER_CYCLES = 2
const WRITE_CYCLES = 3

const BOTH_EDGES = 2

/** One bit for each flag, as ICR and IER have them. */
function bitsFor(suffix: string, access: 'w' | 'rw'): Record<string, Field<boolean>> {
  return Object.fromEntries(FLAGS.map((name, position) => [name + suffix, flag(position, { access })]))
}

/** `polarity` is 0 for rising edges, 1 for falling and 2 for both. */
function isActive(polarity: number, level: boolean): boolean {
  return polarity >= BOTH_EDGES || level === (polarity === 0)
}

function samplesOf(filter: number): number {
  return filter === 0 ? 0 : 1 << filter
}

const RESET_STATE = {
  /** Active edges so far on input 1, when it is what the timer counts. */
  edges: 0,
  /** The pulse on which the counter last moved. */
  countedAt: 0,
  /** In cycles of the timer's clock: when ENABLE takes hold, and when an external clock will start the counter. */
  enabledAt: 0,
  startsAt: Infinity,
  /** SNGSTRT or CNTSTRT has been set since ENABLE. */
  armed: false,
  down: false,
  /** The flags that were set while their interrupt was enabled; only those interrupt (RM0351 30.5). */
  raised: 0,
}

/** Low-power timer, RM0351 chapter 30. */
export class Lptim extends Peripheral<LptimPorts> {
  private readonly state = this.keep('state', { ...RESET_STATE })
  private readonly counter = this.keep('counter', new LptimCounter())
  private readonly interruptDue = this.tickTimer('interrupt', this.ports.clock, () => this.sync())
  private readonly periodEnd = this.tickTimer('period', this.ports.clock, () => this.change())
  private readonly starting = this.tickTimer('start', this.ports.clock, () => this.start())
  private readonly compareWrite = this.tickTimer('CMP write', this.ports.clock, () => this.takeCompare())
  private readonly reloadWrite = this.tickTimer('ARR write', this.ports.clock, () => this.takeReload())
  private readonly trigger = this.input('trigger', this.ports.trigger, (level) => this.onTrigger(level))
  private readonly input1: LptimInput = this.input('input 1', this.ports.input1, (level) => this.onInput1(level))
  private readonly input2: LptimInput | undefined =
    this.ports.input2 &&
    this.input('input 2', this.ports.input2, (level) => this.encode(level, level === this.input1.level))

  readonly isr = this.register(
    'ISR',
    0x00,
    {
      CMPM: flag(0, { access: 'r', stuck: () => this.whyNotCounting() }),
      ARRM: flag(1, { access: 'r', stuck: () => this.whyNotCounting() }),
      EXTTRIG: flag(2, { access: 'r' }),
      CMPOK: flag(3, { access: 'r', stuck: () => this.whyNotWritten('CMP', this.compareWrite) }),
      ARROK: flag(4, { access: 'r', stuck: () => this.whyNotWritten('ARR', this.reloadWrite) }),
      UP: flag(5, { access: 'r' }),
      DOWN: flag(6, { access: 'r' }),
    },
    { sync: () => this.sync(), steadyUntil: (): number => this.timeAfter(this.countsToMatch(~this.isr.value)) },
  )
  readonly icr = this.register('ICR', 0x04, bitsFor('CF', 'w'), { afterWrite: (flags) => this.clear(flags) })
  readonly ier = this.register('IER', 0x08, bitsFor('IE', 'rw'), { afterWrite: () => this.updateInterrupt() })
  readonly cfgr = this.register(
    'CFGR',
    0x0c,
    {
      CKSEL: flag(0),
      CKPOL: field(1, 2),
      CKFLT: field(3, 2),
      TRGFLT: field(6, 2),
      PRESC: field(9, 3),
      TRIGSEL: field(13, 3),
      TRIGEN: field(17, 2),
      TIMOUT: flag(19),
      WAVE: flag(20),
      WAVPOL: flag(21),
      PRELOAD: flag(22),
      COUNTMODE: flag(23),
      ENC: flag(24, { locked: () => !this.input2 }),
    },
    { afterWrite: (_, before) => this.configure(before) },
  )
  readonly cr = this.register('CR', 0x10, {
    ENABLE: flag(0, { changed: (on) => (on ? this.enable() : this.disable()) }),
    SNGSTRT: flag(1, { access: 'w', write: () => this.arm('SNGSTRT') }),
    CNTSTRT: flag(2, { access: 'w', write: () => this.arm('CNTSTRT') }),
  })
  readonly cmp = this.register('CMP', 0x14, {
    CMP: field(0, 16, { write: () => this.compareWrite.afterTicks(WRITE_CYCLES) }),
  })
  readonly arr = this.register('ARR', 0x18, {
    ARR: field(0, 16, { reset: 1, write: () => this.reloadWrite.afterTicks(WRITE_CYCLES) }),
  })
  readonly cnt = this.register(
    'CNT',
    0x1c,
    { CNT: field(0, 16, { access: 'r', read: () => this.counter.value, stuck: () => this.whyNotCounting() }) },
    { sync: () => this.sync(), steadyUntil: () => this.timeAfter(1) },
  )
  readonly or = this.register('OR', 0x20, { OR: field(0, 2, { changed: () => this.selectInputs() }) })

  private readonly whileDisabled: WriteGuard[] = [
    {
      holds: () => !this.enabled,
      reason: `${this.name}_CR.ENABLE is 0`,
      fix: 'Set ENABLE first; then write ARR and CMP.',
    },
  ]

  constructor(context: Context, name: string, ports: LptimPorts) {
    super(context, name, ports)
    ports.clock.onChange(() => {
      if (this.counter.running) this.change()
    })
  }

  get enabled(): boolean {
    return this.cr.ENABLE
  }

  /** It is enabled with an interrupt that could wake the core. */
  get wakeupArmed(): boolean {
    return this.enabled && this.ier.value !== 0
  }

  /** False when input 1 clocks it, so that it counts with every oscillator off. */
  get needsKernelClock(): boolean {
    return !this.cfgr.CKSEL
  }

  override write(offset: number, data: number, lanes: number, size: number): void {
    const register = this.registerAt(offset)
    this.sync()
    if (register === this.cmp || register === this.arr) {
      lanes = unguardedLanes(this.context, register, this.whileDisabled, data, lanes)
    }
    super.write(offset, data, lanes, size)
  }

  override reset(): void {
    super.reset()
    Object.assign(this.state, RESET_STATE)
    Object.assign(this.counter, new LptimCounter())
    this.compareWrite.cancel()
    this.reloadWrite.cancel()
    this.disable()
  }

  private get countsEdges(): boolean {
    return this.cfgr.CKSEL || this.cfgr.COUNTMODE || this.cfgr.ENC
  }

  /** What the prescaler divides. */
  private get pulses(): number {
    return this.countsEdges ? this.state.edges : this.ports.clock.ticks
  }

  /** What clocks the timer's logic. */
  private get cycles(): number {
    return this.cfgr.CKSEL ? this.state.edges : this.ports.clock.ticks
  }

  private input(label: string, { pin, lines }: LptimSources, onEdge: (level: boolean) => void): LptimInput {
    return new LptimInput(this.context, `${this.name}.${label}`, this.ports.clock, pin, lines, (level) => {
      if (this.ports.alive()) onEdge(level)
    })
  }

  private configure(before: number): void {
    if (this.enabled && ((before ^ this.cfgr.value) & ~WAVPOL) !== 0) {
      this.context.raise('lptim-misuse', `${this.name}_CFGR`, (site) => ({
        severity: 'warning',
        message: `${site.function} changes ${this.name}_CFGR while ${this.name}_CR.ENABLE is 1; the chip's response is undefined.`,
        fix: 'Configure the timer before setting ENABLE.',
      }))
      this.state.countedAt = this.pulses
      this.selectInputs()
    }
    this.change()
  }

  private selectInputs(): void {
    const { cfgr, enabled, input1, input2, trigger } = this
    // On the kernel clock an input is sampled even without a filter, so a shorter pulse is lost.
    const samples = Math.max(samplesOf(cfgr.CKFLT), cfgr.CKSEL ? 0 : 1)
    if (enabled && this.countsEdges) input1.select(input2 ? this.or.OR & 1 : this.or.OR, samples)
    else input1.off()
    if (enabled && cfgr.ENC) input2?.select(this.or.OR >> 1, samples)
    else input2?.off()
    if (enabled && cfgr.TRIGEN !== 0) trigger.select(cfgr.TRIGSEL, samplesOf(cfgr.TRGFLT))
    else trigger.off()
  }

  private enable(): void {
    this.state.enabledAt = this.cycles + ENABLE_CYCLES
    this.selectInputs()
  }

  private disable(): void {
    Object.assign(this.state, { armed: false, down: false, startsAt: Infinity })
    Object.assign(this.counter, { running: false, value: 0, exceeded: false })
    this.counter.takePreloads()
    this.starting.cancel()
    this.selectInputs()
    this.change()
  }

  private arm(bit: 'SNGSTRT' | 'CNTSTRT'): void {
    if (!this.enabled) {
      return this.context.raise('write-ignored', `${this.name}_CR.${bit}`, (site) => ({
        severity: 'warning',
        message: `${site.function} sets ${this.name}_CR.${bit} while ENABLE is 0: the write is ignored.`,
        fix: `Set ENABLE before ${bit}.`,
      }))
    }
    this.state.armed = true
    this.counter.single = bit === 'SNGSTRT'
    if (this.counter.running) this.change()
    else if (this.cfgr.TRIGEN === 0) this.startAfter(START_CYCLES)
  }

  private onTrigger(level: boolean): void {
    const { cfgr, counter } = this
    if (!this.state.armed || !isActive(cfgr.TRIGEN - 1, level)) return
    this.sync()
    if (counter.running ? !cfgr.TIMOUT : cfgr.WAVE && counter.exceeded) return
    this.startAfter(TRIGGER_CYCLES)
    this.flag(EXTTRIG)
  }

  private startAfter(cycles: number): void {
    if (this.starting.pending || this.state.startsAt !== Infinity) return
    const due = Math.max(this.cycles, this.state.enabledAt) + cycles
    if (this.cfgr.CKSEL) this.state.startsAt = due
    else this.starting.atTick(due)
  }

  private start(): void {
    this.sync()
    Object.assign(this.state, { countedAt: this.pulses, startsAt: Infinity })
    Object.assign(this.counter, { running: true, value: 0 })
    this.change()
  }

  private onInput1(level: boolean): void {
    const { cfgr, state } = this
    if (cfgr.ENC) return this.encode(level, level !== this.input2?.level)
    if (!isActive(cfgr.CKPOL, level)) return
    if (!this.ports.clock.running) {
      if (this.compareWrite.pending) this.takeCompare()
      if (this.reloadWrite.pending) this.takeReload()
    }
    state.edges++
    if (state.edges >= state.startsAt) this.start()
    else this.change()
  }

  /** RM0351 Table 164. */
  private encode(level: boolean, up: boolean): void {
    const { counter, state } = this
    if (!counter.running || !isActive(this.cfgr.CKPOL, level)) return
    const turn = up !== state.down ? 0 : up ? UP : DOWN
    state.down = !up
    this.flag(turn | (up ? counter.advance(1) : counter.retreat()))
    this.driveOutput()
  }

  private takeCompare(): void {
    this.compareWrite.cancel()
    this.sync()
    this.counter.nextCompare = this.cmp.CMP
    this.finishWrite(CMPOK)
  }

  private takeReload(): void {
    this.reloadWrite.cancel()
    this.sync()
    this.counter.nextReload = this.arr.ARR
    this.finishWrite(ARROK)
  }

  private finishWrite(done: number): void {
    if (!this.cfgr.PRELOAD || !this.counter.running) this.counter.takePreloads()
    this.flag(done)
    this.change()
  }

  /** Brings the counter and its flags up to the present. */
  private sync(): void {
    const { counter, state } = this
    if (!counter.running) return
    const divider = 1 << this.cfgr.PRESC
    const counts = Math.floor((this.pulses - state.countedAt) / divider)
    if (counts === 0) return
    state.countedAt += counts * divider
    this.flag(counter.advance(counts))
  }

  /** After anything that alters what the counter or the output will do. */
  private change(): void {
    this.sync()
    this.updateInterrupt()
    this.periodEnd.atTick(this.counter.steady ? Infinity : this.tickAfter(this.counter.remaining))
    this.driveOutput()
  }

  private tickAfter(counts: number): number {
    return this.counter.running && !this.countsEdges ? this.state.countedAt + counts * (1 << this.cfgr.PRESC) : Infinity
  }

  private timeAfter(counts: number): number {
    const tick = this.tickAfter(counts)
    return tick === Infinity ? Infinity : this.ports.clock.timeOf(tick)
  }

  /** Counts until the next match that sets one of `flags`. */
  private countsToMatch(flags: number): number {
    const { counter } = this
    const toCompare = flags & CMPM ? counter.countsTo(counter.compare) : Infinity
    return Math.min(toCompare, flags & ARRM ? counter.countsTo(counter.reload) : Infinity)
  }

  private flag(flags: number): void {
    if (flags === 0) return
    this.isr.value |= flags
    this.state.raised |= flags & this.ier.value
    this.updateInterrupt()
  }

  private clear(flags: number): void {
    this.isr.value &= ~flags
    this.state.raised &= ~flags
    this.updateInterrupt()
  }

  /** Only a match that would raise the interrupt is an event; the others are found when firmware looks. */
  private updateInterrupt(): void {
    const { ier, state } = this
    this.interruptDue.atTick(this.tickAfter(this.countsToMatch(ier.value & ~state.raised)))
    for (const line of this.ports.interrupts) line.set((state.raised & ier.value) !== 0)
  }

  private driveOutput(): void {
    const { cfgr, counter } = this
    const { clock, output } = this.ports
    const set = cfgr.WAVE ? counter.exceeded : counter.value > counter.compare
    const level = set !== cfgr.WAVPOL
    const willFlip = counter.running && counter.compare < counter.top && !(cfgr.WAVE && set)
    if (!willFlip || this.countsEdges) return output.set(level)
    const now = clock.ticks
    const end = this.tickAfter(counter.remaining) - now
    const rise = this.tickAfter(counter.compare + 1 - counter.value) - now
    const period = counter.steady && !cfgr.WAVE ? (counter.reload + 1) << cfgr.PRESC : 0
    const edges = cfgr.WAVE ? [rise] : !set ? [rise, end] : period > 0 ? [end, rise + period] : [end]
    const wave = clock.wave(now, level, edges, period)
    if (wave) output.play(wave)
    else output.set(level)
  }

  private whyNoClock(): string | undefined {
    if (this.ports.clock.running || this.cfgr.CKSEL) return undefined
    return `${this.ports.clockSource()}, the clock that RCC_CCIPR.${this.name}SEL selects, is not running`
  }

  private whyNotCounting(): string | undefined {
    if (!this.enabled) return `${this.name}_CR.ENABLE is 0`
    return this.state.armed ? this.whyNoClock() : `neither SNGSTRT nor CNTSTRT has been set in ${this.name}_CR`
  }

  private whyNotWritten(register: string, write: TickTimer): string | undefined {
    if (write.pending) return this.whyNoClock()
    return this.enabled ? undefined : `${this.name}_${register} takes no write while ${this.name}_CR.ENABLE is 0`
  }
}
