import type { Context } from '../../kernel/context'
import { Peripheral } from '../../kernel/peripheral'
import { field, type Fields, flag, type Register } from '../../kernel/register'
import type { Line } from '../../kernel/signal'
import { Emitter } from '../../power/emitter'
import { isDeep, isStop, isSupplyReset, isUnpowered, type PowerMode, type ResetCause } from '../../power/modes'
import type { BlockName, Variant } from '../../wiring/blocks'
import { unguardedLanes, type WriteGuard } from '../write-guard'
import { ClockTree, type Scope, SYSTEM_SOURCES } from './clock-tree'
import { Gates } from './gates'
import { writeGuards } from './guards'
import { muxFields } from './kernel-clocks'
import { type Crystal, type Crystals, HIGHEST_MSI_RANGE, HSI_TRIM_DEFAULT } from './oscillators'
import { pllFields } from './pll'
import { whyFlagStays, whyNoSwitch } from './stuck'

export interface RccPorts {
  readonly variant: Variant
  readonly crystals: Crystals
  mode(): PowerMode
  /** DBGMCU_CR.DBG_STOP. */
  debugInStop(): boolean
  /** PWR_CR1.DBP. */
  backupWritable(): boolean
  resetBlock(name: BlockName): void
  /** Resets the blocks of the backup domain. */
  resetBackupBlocks(): void
}

/** In the order of their bits in CIER, CIFR and CICR. */
const READY_SOURCES = ['LSI', 'LSE', 'MSI', 'HSI', 'HSE', 'PLL', 'PLLSAI1', 'PLLSAI2']
const RTC_SOURCES = ['none', 'LSE', 'LSI', 'HSE'] as const
/** Factory trimming differs from part to part; these leave room to trim both ways. */
const MSI_FACTORY_TRIM = 0x80
const HSI_FACTORY_TRIM = 0x90
const SW_BITS = 0b11
const RESET_FLAGS = 0xff00_0000

function readyFlags(suffix: string, access: 'rw' | 'r' | 'w'): Fields {
  return Object.fromEntries(READY_SOURCES.map((name, bit) => [`${name}RDY${suffix}`, flag(bit, { access })]))
}

/** Reset and clock control, RM0351 chapter 8. */
export class Rcc extends Peripheral<RccPorts> {
  readonly irq: Line = this.line('irq')
  /** The HSE's clock security: the NMI, and a break for the advanced timers. */
  readonly hseFailure: Line = this.line('hse failure')
  /** The LSE's clock security: EXTI line 19. */
  readonly lseFailure: Line = this.line('lse failure')
  /** After any change of an oscillator, a frequency or a gate, other than by entering or leaving Sleep. */
  readonly changed = new Emitter()

  private readonly updating = { afterWrite: (): void => this.update('fast') }

  readonly cr = this.register(
    'CR',
    0x00,
    {
      MSION: flag(0, { reset: 1, locked: (): boolean => this.tree.feedsSystem('MSI') }),
      MSIRDY: flag(1, { access: 'r', reset: 1, stuck: () => whyFlagStays(this, 'MSI') }),
      MSIPLLEN: flag(2, { locked: (): boolean => !this.bdcr.LSERDY }),
      MSIRGSEL: flag(3, { access: 'rs' }),
      MSIRANGE: field(4, 4, { reset: 6 }),
      HSION: flag(8, { locked: (): boolean => this.tree.feedsSystem('HSI16') }),
      HSIKERON: flag(9),
      HSIRDY: flag(10, { access: 'r', stuck: () => whyFlagStays(this, 'HSI16') }),
      HSIASFS: flag(11),
      HSEON: flag(16, { locked: (): boolean => this.tree.feedsSystem('HSE') }),
      HSERDY: flag(17, { access: 'r', stuck: () => whyFlagStays(this, 'HSE') }),
      HSEBYP: flag(18, { locked: (): boolean => this.cr.HSEON }),
      CSSON: flag(19, { access: 'rs' }),
      PLLON: flag(24, { locked: (): boolean => this.tree.feedsSystem('PLL') }),
      PLLRDY: flag(25, { access: 'r', stuck: () => whyFlagStays(this, 'PLL') }),
      PLLSAI1ON: flag(26),
      PLLSAI1RDY: flag(27, { access: 'r', stuck: () => whyFlagStays(this, 'PLLSAI1') }),
      PLLSAI2ON: flag(28),
      PLLSAI2RDY: flag(29, { access: 'r', stuck: () => whyFlagStays(this, 'PLLSAI2') }),
    },
    { afterWrite: (_data, before): void => this.controlWritten(before) },
  )
  readonly icscr = this.register(
    'ICSCR',
    0x04,
    {
      MSICAL: field(0, 8, { access: 'r', read: (): number => MSI_FACTORY_TRIM + this.icscr.MSITRIM }),
      MSITRIM: field(8, 8),
      HSICAL: field(16, 8, { access: 'r', read: (): number => HSI_FACTORY_TRIM + this.icscr.HSITRIM }),
      HSITRIM: field(24, 5, { reset: HSI_TRIM_DEFAULT }),
    },
    this.updating,
  )
  readonly cfgr = this.register(
    'CFGR',
    0x08,
    {
      SW: field(0, 2),
      SWS: field(2, 2, { access: 'r', stuck: () => whyNoSwitch(this) }),
      HPRE: field(4, 4),
      PPRE1: field(8, 3),
      PPRE2: field(11, 3),
      STOPWUCK: flag(15),
      MCOSEL: field(24, 3),
      MCOPRE: field(28, 3),
    },
    { afterWrite: (_data, before): void => this.update((before ^ this.cfgr.value) & ~SW_BITS ? 'all' : 'fast') },
  )
  readonly pllcfgr = this.register(
    'PLLCFGR',
    0x0c,
    {
      PLLSRC: field(0, 2),
      PLLM: field(4, 3),
      ...pllFields('PLL'),
      PLLREN: flag(24, { locked: (): boolean => this.tree.feedsSystem('PLL') }),
    },
    this.updating,
  )
  readonly pllsai1cfgr: Register = this.register('PLLSAI1CFGR', 0x10, pllFields('PLLSAI1'), this.updating)
  readonly pllsai2cfgr: Register = this.register('PLLSAI2CFGR', 0x14, pllFields('PLLSAI2'), this.updating)
  readonly cier = this.register('CIER', 0x18, { ...readyFlags('IE', 'rw'), LSECSSIE: flag(9) }, this.updating)
  readonly cifr = this.register('CIFR', 0x1c, {
    ...readyFlags('F', 'r'),
    CSSF: flag(8, { access: 'r' }),
    LSECSSF: flag(9, { access: 'r' }),
  })
  readonly cicr = this.register(
    'CICR',
    0x20,
    { ...readyFlags('C', 'w'), CSSC: flag(8, { access: 'w' }), LSECSSC: flag(9, { access: 'w' }) },
    { afterWrite: (data): void => this.clearInterrupts(data) },
  )
  readonly ccipr: Register = this.register('CCIPR', 0x88, muxFields(), { afterWrite: () => this.regate() })
  readonly bdcr = this.register(
    'BDCR',
    0x90,
    {
      LSEON: flag(0),
      LSERDY: flag(1, { access: 'r', stuck: () => whyFlagStays(this, 'LSE') }),
      LSEBYP: flag(2, { locked: (): boolean => this.bdcr.LSEON }),
      LSEDRV: field(3, 2),
      LSECSSON: flag(5, { locked: (): boolean => this.lseSecurityLocked }),
      LSECSSD: flag(6, { access: 'r' }),
      RTCSEL: field(8, 2, { locked: (): boolean => this.bdcr.RTCSEL !== 0 && !this.bdcr.LSECSSD }),
      RTCEN: flag(15),
      BDRST: flag(16),
      LSCOEN: flag(24),
      LSCOSEL: flag(25),
    },
    { afterWrite: (): void => this.backupWritten() },
  )
  readonly csr = this.register(
    'CSR',
    0x94,
    {
      LSION: flag(0),
      LSIRDY: flag(1, { access: 'r', stuck: () => whyFlagStays(this, 'LSI') }),
      MSISRANGE: field(8, 4, { reset: 6, locked: (): boolean => !this.cr.MSIRGSEL }),
      RMVF: flag(23, { access: 'w', write: (): void => this.clearResetFlags() }),
      FWRSTF: flag(24, { access: 'r' }),
      OBLRSTF: flag(25, { access: 'r' }),
      PINRSTF: flag(26, { access: 'r', reset: 1 }),
      BORRSTF: flag(27, { access: 'r', reset: 1 }),
      SFTRSTF: flag(28, { access: 'r' }),
      IWDGRSTF: flag(29, { access: 'r' }),
      WWDGRSTF: flag(30, { access: 'r' }),
      LPWRRSTF: flag(31, { access: 'r' }),
    },
    { afterWrite: (_data, before): void => this.statusWritten(before) },
  )

  readonly tree: ClockTree = new ClockTree(this.context, this, this.ports)
  readonly gates: Gates = new Gates(this.context, this, this.ports, (...declaration) => this.register(...declaration))
  private readonly guards: ReadonlyMap<Register, WriteGuard[]> = writeGuards(this, this.ports)
  /** Nested calls of `update`, which come from the users of a clock that has just changed. 0 between events. */
  private updates = 0

  constructor(context: Context, ports: RccPorts) {
    super(context, 'RCC', ports)
  }

  get rtcSource(): (typeof RTC_SOURCES)[number] {
    return RTC_SOURCES[this.bdcr.RTCSEL]
  }

  /** The oscillator that ends Stop, and that takes over from a failed HSE. */
  get wakeUpClock(): 'MSI' | 'HSI16' {
    return this.cfgr.STOPWUCK ? 'HSI16' : 'MSI'
  }

  override write(offset: number, data: number, lanes: number, size: number): void {
    const register = this.registerAt(offset)
    const guards = register && this.guards.get(register)
    const open = guards ? unguardedLanes(this.context, register, guards, data, lanes) : lanes
    if (open !== 0) super.write(offset, data, open, size)
  }

  /** The registers of the core domain: all but BDCR and CSR. */
  override reset(): void {
    const { bdcr, csr } = this
    for (const register of this.registers)
      if (register !== bdcr && register !== csr) register.value = register.resetValue
    this.tree.oscillators.sources.MSI.skipStartUp()
    this.gates.closeDisabled()
    this.regate()
  }

  /** CSR, which outlives Standby; its flags also outlive every reset but that of the supply. */
  recordReset(cause: ResetCause): void {
    const { csr } = this
    if (cause === 'standby') return
    const supply = isSupplyReset(cause)
    csr.value = supply ? csr.resetValue : (csr.value & RESET_FLAGS) | (csr.resetValue & ~RESET_FLAGS)
    // Every reset from inside pulls NRST low too.
    csr.PINRSTF = true
    if (cause === 'software') csr.SFTRSTF = true
    else if (cause === 'iwdg') csr.IWDGRSTF = true
    else if (cause === 'wwdg') csr.WWDGRSTF = true
    else if (cause === 'firewall') csr.FWRSTF = true
    else if (cause === 'option-bytes') csr.OBLRSTF = true
    else if (cause === 'low-power') csr.LPWRRSTF = true
  }

  /** The backup domain has lost both of its supplies. */
  loseBackupDomain(): void {
    this.bdcr.value = 0
    this.update()
    this.ports.resetBackupBlocks()
  }

  followMode(mode: PowerMode, before: PowerMode): void {
    if (!isDeep(mode) && !isDeep(before)) return this.gates.followSleep()
    const { cr } = this
    if (isStop(mode)) {
      cr.MSION = cr.HSION = cr.HSEON = cr.PLLON = cr.PLLSAI1ON = cr.PLLSAI2ON = false
      if (this.ports.debugInStop()) this.startWakeUpClock()
    } else if (!isDeep(mode)) {
      this.startWakeUpClock()
      if (cr.HSIASFS) cr.HSION = true
    }
    this.regate(isUnpowered(mode) || isUnpowered(before) ? 'all' : 'fast')
  }

  /** While the line is high, a peripheral keeps the oscillator on. */
  request(oscillator: 'HSI16' | 'LSI', source: string): Line {
    const line = this.line(`${oscillator} for ${source}`)
    line.onChange((level) => {
      this.tree.oscillators.requests[oscillator] += level ? 1 : -1
      this.update()
    })
    return line
  }

  /** Breaks or mends a crystal, and lets the clock security systems react (RM0351 8.2.9 and 8.2.10). */
  setFailed(crystal: Crystal, failed: boolean): void {
    const { cr, bdcr, cifr, tree } = this
    tree.oscillators.failed[crystal] = failed
    if (failed && crystal === 'HSE' && cr.CSSON && cr.HSERDY) {
      if (tree.pllSource === 'HSE') cr.PLLON = cr.PLLSAI1ON = cr.PLLSAI2ON = false
      if (tree.feedsSystem('HSE')) this.startWakeUpClock()
      cr.HSEON = false
      cifr.CSSF = true
    }
    if (failed && crystal === 'LSE' && bdcr.LSECSSON && bdcr.LSERDY && this.ports.mode() !== 'vbat') {
      bdcr.LSECSSD = true
      if (this.cier.LSECSSIE) cifr.LSECSSF = true
    }
    this.update()
  }

  update(scope: Scope = 'all'): void {
    if (this.updates++ > 0) return
    for (; this.updates > 0; this.updates--, scope = 'all') {
      const awaited = this.cier.value && this.cier.value & ~this.readyBits
      this.tree.update(scope)
      if (awaited !== 0) this.cifr.value |= this.readyBits & awaited
    }
    this.updateLines()
    this.changed.emit()
  }

  /** It can be set once the LSE is ready and the RTC has a clock, and cleared only after a failure. */
  private get lseSecurityLocked(): boolean {
    const { bdcr } = this
    return bdcr.LSECSSON ? !bdcr.LSECSSD : !bdcr.LSERDY || bdcr.RTCSEL === 0
  }

  /** In the order of {@link READY_SOURCES}. */
  private get readyBits(): number {
    const { cr } = this
    const slow = +this.csr.LSIRDY | (+this.bdcr.LSERDY << 1)
    const fast = (+cr.MSIRDY << 2) | (+cr.HSIRDY << 3) | (+cr.HSERDY << 4)
    return slow | fast | (+cr.PLLRDY << 5) | (+cr.PLLSAI1RDY << 6) | (+cr.PLLSAI2RDY << 7)
  }

  private regate(scope?: Scope): void {
    this.gates.update()
    this.update(scope)
  }

  private startWakeUpClock(): void {
    const name = this.wakeUpClock
    this.cr[name === 'MSI' ? 'MSION' : 'HSION'] = true
    this.tree.oscillators.sources[name].skipStartUp()
    this.cfgr.SW = SYSTEM_SOURCES.indexOf(name)
  }

  private updateLines(): void {
    const { cifr } = this
    this.irq.set((cifr.value & this.cier.value & 0xff) !== 0)
    this.hseFailure.set(cifr.CSSF)
    this.lseFailure.set(cifr.LSECSSF)
  }

  private clearInterrupts(bits: number): void {
    this.cifr.value &= ~bits
    this.updateLines()
  }

  private clearResetFlags(): void {
    this.csr.value &= ~RESET_FLAGS
  }

  private controlWritten(before: number): void {
    // The hardware refuses a range that does not exist.
    if (this.cr.MSIRANGE > HIGHEST_MSI_RANGE) this.cr.MSIRANGE = before >>> 4
    this.update('fast')
  }

  private statusWritten(before: number): void {
    // Only 1, 2, 4 and 8 MHz can follow Standby.
    if (this.csr.MSISRANGE < 4 || this.csr.MSISRANGE > 7) this.csr.MSISRANGE = before >>> 8
    this.update()
  }

  private backupWritten(): void {
    const { bdcr } = this
    if (bdcr.BDRST) {
      // BDRST spares itself and the LSCO bits above it.
      bdcr.value &= 0xffff_0000
      this.ports.resetBackupBlocks()
    }
    if (!bdcr.LSEON && !bdcr.LSECSSON) bdcr.LSECSSD = false
    this.update()
  }
}
