import type { Clock } from '../../kernel/clock'
import { Component } from '../../kernel/component'
import type { Context } from '../../kernel/context'
import { isStop, isUnpowered } from '../../power/modes'
import { type OscillatorName, Oscillators } from './oscillators'
import { Pll, type PllName } from './pll'
import type { Rcc, RccPorts } from './rcc'

/** By RCC_CFGR.SW. */
export const SYSTEM_SOURCES = ['MSI', 'HSI16', 'HSE', 'PLLR'] as const
/** By RCC_PLLCFGR.PLLSRC. */
const PLL_SOURCES = [undefined, 'MSI', 'HSI16', 'HSE'] as const
const MCO_SOURCES = ['none', 'SYSCLK', 'MSI', 'HSI16', 'HSE', 'PLLR', 'LSI', 'LSE']
const AHB_DIVIDERS = [1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 8, 16, 64, 128, 256, 512]
const APB_DIVIDERS = [1, 1, 1, 1, 2, 4, 8, 16]
const RTC_HSE_DIVIDER = 32

/**
 * How much of the tree a change can reach. `fast` is the MSI, HSI16, HSE, PLLs and the SYSCLK switch, which firmware
 * goes through after each Stop. `all` adds the LSE, LSI, prescalers and clock outputs.
 */
export type Scope = 'fast' | 'all'

/** The clock tree of RM0351 8.2, as a function of the RCC's registers and the power mode. */
export class ClockTree extends Component {
  readonly oscillators: Oscillators
  readonly plls: readonly [Pll, Pll, Pll]
  private readonly derived = {
    SYSCLK: this.derivedClock('SYSCLK'),
    HCLK: this.derivedClock('HCLK'),
    SYSTICK: this.derivedClock('SYSTICK'),
    PCLK1: this.derivedClock('PCLK1'),
    PCLK2: this.derivedClock('PCLK2'),
    TIMPCLK1: this.derivedClock('TIMPCLK1'),
    TIMPCLK2: this.derivedClock('TIMPCLK2'),
    LCDCLK: this.derivedClock('LCDCLK'),
    RTCCLK: this.derivedClock('RTCCLK'),
    MCO: this.derivedClock('MCO'),
    LSCO: this.derivedClock('LSCO'),
  }
  private readonly byName: Map<string, Clock>

  constructor(
    context: Context,
    private readonly rcc: Rcc,
    private readonly ports: RccPorts,
  ) {
    super(context, 'RCC')
    const update = (): void => rcc.update('fast')
    this.oscillators = new Oscillators(context, rcc, ports)
    this.plls = [
      new Pll(context, 'PLL', rcc.pllcfgr, update),
      new Pll(context, 'PLLSAI1', rcc.pllsai1cfgr, update),
      new Pll(context, 'PLLSAI2', rcc.pllsai2cfgr, update),
    ]
    this.byName = new Map<string, Clock>(Object.entries({ ...this.oscillators.clocks, ...this.derived }))
    for (const pll of this.plls) for (const { output, clock } of pll.outputs) this.byName.set(pll.name + output, clock)
  }

  get pllSource(): OscillatorName | undefined {
    return PLL_SOURCES[this.rcc.pllcfgr.PLLSRC]
  }

  /** Null for a mux input that carries no clock. */
  find(name: string): Clock | null {
    return this.byName.get(name) ?? null
  }

  get(name: OscillatorName | keyof ClockTree['derived']): Clock {
    return this.byName.get(name) as Clock
  }

  /** The oscillator or PLL output, if it may feed SYSCLK or a PLL now. */
  ready(name: string | undefined): Clock | null {
    const clock = name === undefined ? null : this.find(name)
    return clock?.running && (name !== 'HSI16' || this.rcc.cr.HSIRDY) ? clock : null
  }

  /** Whether SYSCLK comes from this PLL or oscillator, directly or not. */
  feedsSystem(name: OscillatorName | PllName): boolean {
    const source = SYSTEM_SOURCES[this.rcc.cfgr.SWS]
    return source === 'PLLR' ? name === 'PLL' || name === this.pllSource : name === source
  }

  update(scope: Scope): void {
    const mode = this.ports.mode()
    const halted = isUnpowered(mode) || (isStop(mode) && !this.ports.debugInStop())
    const { cfgr } = this.rcc
    const { SYSCLK } = this.derived
    if (halted) SYSCLK.connect(null)
    this.oscillators.update(scope)
    this.updatePlls()
    // The switch waits until its target is ready (RM0351 8.2.7).
    if (cfgr.SW !== cfgr.SWS && this.ready(SYSTEM_SOURCES[cfgr.SW])) cfgr.SWS = cfgr.SW
    if (scope === 'all') this.updatePrescalers()
    if (!halted) SYSCLK.connect(this.find(SYSTEM_SOURCES[cfgr.SWS]))
    if (scope === 'all') this.updateOutputs()
  }

  private updatePlls(): void {
    const { cr, pllcfgr } = this.rcc
    const [main, sai1, sai2] = this.plls
    const input = this.ready(this.pllSource)
    const divider = pllcfgr.PLLM + 1
    main.update(cr.PLLON, input, divider)
    sai1.update(cr.PLLSAI1ON, input, divider)
    sai2.update(cr.PLLSAI2ON, input, divider)
    cr.PLLRDY = main.source.ready
    cr.PLLSAI1RDY = sai1.source.ready
    cr.PLLSAI2RDY = sai2.source.ready
  }

  private updatePrescalers(): void {
    const { cfgr } = this.rcc
    const { SYSCLK, HCLK, SYSTICK, PCLK1, PCLK2, TIMPCLK1, TIMPCLK2 } = this.derived
    HCLK.connect(SYSCLK, AHB_DIVIDERS[cfgr.HPRE])
    SYSTICK.connect(HCLK, 8)
    PCLK1.connect(HCLK, APB_DIVIDERS[cfgr.PPRE1])
    PCLK2.connect(HCLK, APB_DIVIDERS[cfgr.PPRE2])
    // Timers get twice a divided PCLK (RM0351 8.2.13).
    TIMPCLK1.connect(HCLK, Math.max(1, PCLK1.divider / 2))
    TIMPCLK2.connect(HCLK, Math.max(1, PCLK2.divider / 2))
  }

  private updateOutputs(): void {
    const { bdcr, cfgr, rtcSource } = this.rcc
    const { LCDCLK, RTCCLK, MCO, LSCO } = this.derived
    const cut = rtcSource === 'LSE' && bdcr.LSECSSD
    LCDCLK.connect(cut ? null : this.find(rtcSource), rtcSource === 'HSE' ? RTC_HSE_DIVIDER : 1)
    RTCCLK.connect(bdcr.RTCEN ? LCDCLK : null)
    MCO.connect(this.find(MCO_SOURCES[cfgr.MCOSEL]), 1 << Math.min(cfgr.MCOPRE, 4))
    LSCO.connect(bdcr.LSCOEN && this.ports.mode() !== 'vbat' ? this.find(bdcr.LSCOSEL ? 'LSE' : 'LSI') : null)
  }
}
