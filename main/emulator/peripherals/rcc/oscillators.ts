import type { Oscillator } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import { MS, periodOf, type Ratio, scaled, SECOND, US } from '../../kernel/time'
import { isStop, isUnpowered } from '../../power/modes'
import type { Scope } from './clock-tree'
import { Source } from './source'
import type { Rcc, RccPorts } from './rcc'

export type OscillatorName = 'MSI' | 'HSI16' | 'HSE' | 'LSI' | 'LSE'
export type Crystal = 'HSE' | 'LSE'

/** What the board has on the oscillator pins. */
export interface Crystals {
  /** `bypass` is a clock signal on OSC_IN; `either` works with both settings of RCC_CR.HSEBYP. */
  readonly hse: 'crystal' | 'bypass' | 'either' | 'none'
  /** 8 MHz if left out. */
  readonly hseHertz?: number
  readonly lse: boolean
}

const LSE_HERTZ = 32_768
const LSE_PERIOD = periodOf(LSE_HERTZ)
const LSI_PERIOD = periodOf(32_000)
const HSI16_PERIOD = periodOf(16e6)

/** DS10198 Table 60, by MSIRANGE: hertz, the multiple of the LSE when locked, start-up in µs, and µA. */
const MSI_RANGES = [
  [100e3, 3, 10, 0.6],
  [200e3, 6, 5, 0.8],
  [400e3, 12, 4, 1.2],
  [800e3, 24, 3, 1.9],
  [1e6, 31, 3, 4.7],
  [2e6, 61, 3, 6.5],
  [4e6, 122, 3, 11],
  [8e6, 244, 3, 18.5],
  [16e6, 488, 2.5, 62],
  [24e6, 732, 2.5, 85],
  [32e6, 977, 2.5, 110],
  [48e6, 1465, 2.5, 155],
].map(([hertz, multiple, micros, microamps]) => ({
  hertz,
  free: periodOf(hertz),
  locked: periodOf(LSE_HERTZ * multiple),
  startUp: micros * US,
  amps: microamps * 1e-6,
}))
export const HIGHEST_MSI_RANGE = MSI_RANGES.length - 1

/** Table 58, by LSEDRV. */
const LSE_AMPS = [250e-9, 315e-9, 500e-9, 630e-9]
/** Thousandths of the frequency for each step of trimming: Table 59 for the HSI16, and assumed for the MSI. */
const TRIM_STEP = 3
export const HSI_TRIM_DEFAULT = 16
/** An outside clock counts as stable after this many cycles (assumed). */
const BYPASS_CYCLES = 6

function trimmed(period: Ratio, steps: number): Ratio {
  return steps === 0 ? period : scaled(period, 1000, 1000 + TRIM_STEP * steps)
}

/** The five oscillators, RM0351 8.2.1 to 8.2.6. */
export class Oscillators extends Component {
  readonly clocks: Record<OscillatorName, Oscillator> = {
    MSI: this.oscillator('MSI'),
    HSI16: this.oscillator('HSI16'),
    HSE: this.oscillator('HSE'),
    LSI: this.oscillator('LSI'),
    LSE: this.oscillator('LSE'),
  }
  readonly sources: Record<OscillatorName, Source>
  /** How many peripherals ask for each. */
  readonly requests = this.keep('requests', { HSI16: 0, LSI: 0 })
  readonly failed = this.keep('failed', { HSE: false, LSE: false })
  private readonly hseHertz: number
  private readonly hsePeriod: Ratio

  constructor(
    context: Context,
    private readonly rcc: Rcc,
    private readonly ports: RccPorts,
  ) {
    super(context, 'RCC')
    const source = (name: string, table: string, scope: Scope): Source =>
      new Source(context, name, table, () => rcc.update(scope))
    this.sources = {
      MSI: source('MSI', 'T60', 'fast'),
      HSI16: source('HSI16', 'T59', 'fast'),
      HSE: source('HSE', 'T57', 'fast'),
      LSI: source('LSI', 'T61', 'all'),
      LSE: source('LSE', 'T58', 'all'),
    }
    this.hseHertz = Math.round(ports.crystals.hseHertz ?? 8e6)
    this.hsePeriod = periodOf(this.hseHertz)
  }

  /** The nominal frequency of the selected range, running or not. */
  get msiHertz(): number {
    return this.msiRange.hertz
  }

  /** Why a crystal oscillator cannot run, whatever its enable bit says. */
  fault(crystal: Crystal): string | undefined {
    const { hse, lse } = this.ports.crystals
    if (crystal === 'LSE' ? !lse : hse === 'none') return `this board has no ${crystal}`
    if (this.failed[crystal]) return `the ${crystal} has failed`
    if (crystal === 'LSE') return undefined
    if (hse === 'crystal' && this.rcc.cr.HSEBYP) return 'RCC_CR.HSEBYP is set, but the HSE of this board is a crystal'
    if (hse === 'bypass' && !this.rcc.cr.HSEBYP)
      return 'the HSE of this board is a clock signal, which needs RCC_CR.HSEBYP'
    return undefined
  }

  /** Brings each oscillator, and its ready bit, in line with the registers and the power mode. */
  update(scope: Scope): void {
    if (scope === 'all') {
      this.updateLse()
      this.updateLsi()
    }
    this.updateMsi()
    this.updateHsi()
    this.updateHse()
  }

  private get msiRange(): (typeof MSI_RANGES)[number] {
    const { cr, csr } = this.rcc
    return MSI_RANGES[cr.MSIRGSEL ? cr.MSIRANGE : csr.MSISRANGE]
  }

  private updateLse(): void {
    const { bdcr } = this.rcc
    const { LSE } = this.sources
    if (!bdcr.LSEON) LSE.stop()
    else if (bdcr.LSEBYP) LSE.run(this.fault('LSE') ? Infinity : (BYPASS_CYCLES * SECOND) / LSE_HERTZ, 0)
    else LSE.run(this.fault('LSE') ? Infinity : 2 * SECOND, LSE_AMPS[bdcr.LSEDRV])
    bdcr.LSERDY = LSE.ready
    this.clocks.LSE.set(LSE.ready ? LSE_PERIOD : null)
  }

  private updateLsi(): void {
    const { bdcr, csr } = this.rcc
    const { LSI } = this.sources
    const mode = this.ports.mode()
    const wanted = csr.LSION || this.requests.LSI > 0 || bdcr.LSECSSON || (bdcr.RTCEN && this.rcc.rtcSource === 'LSI')
    if (wanted && mode !== 'shutdown' && mode !== 'vbat') LSI.run(125 * US, 110e-9)
    else LSI.stop()
    csr.LSIRDY = LSI.ready
    this.clocks.LSI.set(LSI.ready ? LSI_PERIOD : null)
  }

  private updateMsi(): void {
    const { bdcr, cr, icscr } = this.rcc
    const { MSI } = this.sources
    if (cr.MSIPLLEN && (!bdcr.LSEON || bdcr.LSECSSD)) cr.MSIPLLEN = false
    const range = this.msiRange
    if (cr.MSION && !isUnpowered(this.ports.mode())) MSI.run(range.startUp, range.amps)
    else MSI.stop()
    cr.MSIRDY = MSI.ready
    if (!MSI.ready) this.clocks.MSI.set(null)
    else if (cr.MSIPLLEN && this.sources.LSE.ready) this.clocks.MSI.set(range.locked)
    // MSITRIM is added to the factory value modulo 256, so its upper half trims downwards.
    else this.clocks.MSI.set(trimmed(range.free, (icscr.MSITRIM << 24) >> 24))
  }

  private updateHsi(): void {
    const { cr, icscr } = this.rcc
    const { HSI16 } = this.sources
    const wanted = cr.HSION || cr.HSIKERON || this.requests.HSI16 > 0
    if (!wanted && HSI16.off) return
    const mode = this.ports.mode()
    // In Stop the regulator has to wake first: Table 52's times to run from SRAM1 on the HSI16.
    const micros = !isStop(mode) ? 3 : mode === 'stop0' ? 1.7 : 5.5
    if (wanted && !isUnpowered(mode)) HSI16.run(micros * US, 155e-6)
    else HSI16.stop()
    cr.HSIRDY = HSI16.ready && cr.HSION
    this.clocks.HSI16.set(HSI16.ready ? trimmed(HSI16_PERIOD, icscr.HSITRIM - HSI_TRIM_DEFAULT) : null)
  }

  private updateHse(): void {
    const { cr } = this.rcc
    const { HSE } = this.sources
    if (!cr.HSEON && HSE.off) return
    // Table 57 at 10 pF, between its rows for 8 and 48 MHz.
    const amps = 0.44e-3 + (0.5e-3 * (this.hseHertz - 8e6)) / 40e6
    if (!cr.HSEON) HSE.stop()
    else if (cr.HSEBYP) HSE.run(this.fault('HSE') ? Infinity : (BYPASS_CYCLES * SECOND) / this.hseHertz, 0)
    else HSE.run(this.fault('HSE') ? Infinity : 2 * MS, amps)
    cr.HSERDY = HSE.ready
    this.clocks.HSE.set(HSE.ready ? this.hsePeriod : null)
  }
}
