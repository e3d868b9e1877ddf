import type { Clock } from '../../kernel/clock'
import type { Context } from '../../kernel/context'
import type { Net } from '../../kernel/net'
import { Peripheral } from '../../kernel/peripheral'
import { field, type Fields, flag } from '../../kernel/register'
import { US } from '../../kernel/time'
import { Emitter } from '../../power/emitter'
import { Adc, type AdcNumber, type AdcPorts } from './adc'
import { CurrentMeter } from './current'
import { reportForbiddenChange } from './findings'
import type { AdcSample } from './inputs'
import { EOC, flagFields, type GroupName } from './registers'

export interface CommonPorts {
  /** HCLK, and what RCC_CCIPR.ADCSEL selects, each behind the ADCs' gate. */
  readonly busClock: Clock
  readonly kernelClock: Clock
  kernelSource(): string
  /** Whether the AHB prescaler divides. */
  hclkDivided(): boolean
  range(): 1 | 2
  readonly vref: Net
  portsOf(adc: AdcNumber): AdcPorts
}

const PRESCALERS = [1, 2, 4, 6, 8, 10, 12, 16, 32, 64, 128, 256]
/** DS10198 Table 87, typical. */
const SENSOR_START = 70 * US
/** The bits of CCR that may change only while the ADCs are off: DUAL and DELAY, then CKMODE and PRESC. */
const DUAL_BITS = 0x0000_0f1f
const CLOCK_BITS = 0x003f_0000

/** What each value of DUAL does with the two groups, as sets of those values. */
const setOf = (...values: number[]): number => values.reduce((set, value) => set | (1 << value), 0)
const REGULAR_TIED = setOf(1, 2, 3, 6, 7)
const INTERLEAVED = setOf(3, 7)
const INJECTED_TIED = setOf(1, 2, 3, 5, 9)
const ALTERNATING = setOf(2, 9)

/** The three ADCs and what they share: the clock, the internal channels and the dual modes (RM0351 16.6). */
export class AdcCommon extends Peripheral<CommonPorts> {
  declare readonly ports: CommonPorts
  readonly csr = this.register(
    'CSR',
    0x00,
    { ...this.mirror('_MST', 0), ...this.mirror('_SLV', 1) },
    { steadyUntil: () => Infinity },
  )
  readonly ccr = this.register(
    'CCR',
    0x08,
    {
      DUAL: field(0, 5),
      DELAY: field(8, 4),
      DMACFG: flag(13),
      MDMA: field(14, 2),
      CKMODE: field(16, 2),
      PRESC: field(18, 4),
      VREFEN: flag(22),
      TSEN: flag(23, { changed: () => this.sensorStart.after(SENSOR_START) }),
      VBATEN: flag(24),
    },
    { afterWrite: (_, before) => this.written(before) },
  )
  readonly cdr = this.register(
    'CDR',
    0x0c,
    {
      RDATA_MST: field(0, 16, { access: 'r', read: () => this.pair & 0xffff }),
      RDATA_SLV: field(16, 16, { access: 'r', read: () => this.pair >>> 16 }),
    },
    {
      afterRead: () => this.pairRead(),
      steadyUntil: () => ((this.master.isr.value | this.slave.isr.value) & EOC ? -Infinity : Infinity),
    },
  )
  readonly clock = this.derivedClock('ADC clock')
  readonly sensorStart = this.timer('sensor', () => undefined)
  readonly sampled = new Emitter<Readonly<AdcSample>>()
  readonly adcs: readonly Adc[]
  readonly master: Adc
  readonly slave: Adc
  readonly meter: CurrentMeter
  private readonly state = this.keep('alternate', { slaveNext: false })

  constructor(context: Context, ports: CommonPorts) {
    super(context, 'ADC123_COMMON', ports)
    this.adcs = ([1, 2, 3] as const).map((number) => new Adc(this, number, ports.portsOf(number)))
    this.master = this.adcs[0]
    this.slave = this.adcs[1]
    this.meter = new CurrentMeter(this)
    this.selectClock()
  }

  get dual(): boolean {
    return this.inMode(REGULAR_TIED | INJECTED_TIED)
  }

  get interleaved(): boolean {
    return this.inMode(INTERLEAVED)
  }

  /** Whether MDMA has one request serve both ADCs. */
  get packs(): boolean {
    return this.dual && this.ccr.MDMA >= 2
  }

  /** Hears each sample as it is taken. The object is reused. */
  onSample(listener: (sample: Readonly<AdcSample>) => void): void {
    this.sampled.on(listener)
  }

  ties(group: GroupName): boolean {
    return this.inMode(group === 'regular' ? REGULAR_TIED : INJECTED_TIED)
  }

  /** In alternate trigger mode, the ADC that gets this injected trigger. */
  alternate(): Adc | undefined {
    if (!this.inMode(ALTERNATING)) return undefined
    this.state.slaveNext = !this.state.slaveNext
    return this.state.slaveNext ? this.master : this.slave
  }

  alternateFromMaster(): void {
    this.state.slaveNext = false
  }

  override reset(): void {
    super.reset()
    this.sensorStart.cancel()
    this.alternateFromMaster()
    this.meter.reset()
    this.selectClock()
  }

  private get pair(): number {
    const master = this.master.dr.value
    const slave = this.slave.dr.value
    return this.ccr.MDMA === 3 ? ((slave & 0xff) << 8) | (master & 0xff) : (slave << 16) | master
  }

  private pairRead(): void {
    if (!this.dual) return
    this.master.dataRead(EOC)
    this.slave.dataRead(EOC)
  }

  private inMode(set: number): boolean {
    return ((set >>> (this.ccr.value & 31)) & 1) !== 0
  }

  private mirror(suffix: string, index: number): Fields {
    return flagFields(suffix, (position) =>
      flag(16 * index + position, {
        access: 'r',
        read: () => ((this.adcs[index].isr.value >>> position) & 1) !== 0,
        stuck: () => this.adcs[index].isr.fields[position].stuck?.(),
      }),
    )
  }

  private written(before: number): void {
    for (const adc of this.adcs) {
      const changed = (before ^ this.ccr.value) & (adc.number === 3 ? CLOCK_BITS : CLOCK_BITS | DUAL_BITS)
      if (adc.cr.ADEN) reportForbiddenChange(adc, this.ccr, changed, `${adc.cr.fullName}.ADEN`)
      adc.sequencer.wake()
      adc.reconfigured()
    }
    this.selectClock()
    this.meter.update()
  }

  private selectClock(): void {
    const { CKMODE, PRESC } = this.ccr
    if (CKMODE !== 0) this.clock.connect(this.ports.busClock, 2 ** (CKMODE - 1))
    else this.clock.connect(this.ports.kernelClock, PRESCALERS[Math.min(PRESC, PRESCALERS.length - 1)])
  }
}
