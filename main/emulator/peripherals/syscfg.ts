import type { Area, Bus } from '../kernel/bus'
import type { Clock } from '../kernel/clock'
import type { Context } from '../kernel/context'
import { Peripheral } from '../kernel/peripheral'
import { field, flag } from '../kernel/register'
import { numbered, range } from './numbered'

export interface SyscfgPorts {
  readonly bus: Bus
  readonly memories: Readonly<Record<'flash' | 'system' | 'sram1' | 'sram2', Area>>
  readonly hclk: Clock
  /** One of EXTI lines 0 to 15 now comes from another port. */
  reselect(line: number): void
}

const SRAM2_KEY = [0xca, 0x53]
const FAST_MODE_PLUS = { unmodelled: 'the stronger drive of Fast-mode Plus' }
const BREAK_LOCK = { access: 'rs', unmodelled: 'a break input of the timers' } as const

/** System configuration controller, RM0351 chapter 10. */
export class Syscfg extends Peripheral<SyscfgPorts> {
  readonly memrmp = this.register('MEMRMP', 0x00, {
    MEM_MODE: field(0, 3, { write: (mode) => this.remap(mode) }),
    FB_MODE: flag(8, { unmodelled: 'swapping the flash banks' }),
  })
  readonly cfgr1 = this.register('CFGR1', 0x04, {
    FWDIS: flag(0, { access: 'rc_w0', reset: 1, unmodelled: 'the firewall' }),
    BOOSTEN: flag(8, { unmodelled: 'the booster of the analog switches' }),
    I2C_PB6_FMP: flag(16, FAST_MODE_PLUS),
    I2C_PB7_FMP: flag(17, FAST_MODE_PLUS),
    I2C_PB8_FMP: flag(18, FAST_MODE_PLUS),
    I2C_PB9_FMP: flag(19, FAST_MODE_PLUS),
    I2C1_FMP: flag(20, FAST_MODE_PLUS),
    I2C2_FMP: flag(21, FAST_MODE_PLUS),
    I2C3_FMP: flag(22, FAST_MODE_PLUS),
    FPU_IE: field(26, 6, { reset: 0x1f, unmodelled: 'the interrupt of the FPU' }),
  })
  private readonly exticr = range(4).map((index) =>
    this.register(
      `EXTICR${index + 1}`,
      0x08 + 4 * index,
      numbered('EXTI', range(4, 4 * index), (line) =>
        field(4 * (line % 4), 3, { changed: () => this.ports.reselect(line) }),
      ),
    ),
  )
  readonly scsr = this.register('SCSR', 0x18, {
    SRAM2ER: flag(0, { access: 'rs', locked: () => !this.unlocked, changed: () => this.startErase() }),
    SRAM2BSY: flag(1, { access: 'r', read: (): boolean => this.erase.pending }),
  })
  readonly cfgr2 = this.register('CFGR2', 0x1c, {
    CLL: flag(0, { access: 'rs', changed: () => this.lockupLocked.set(true) }),
    SPL: flag(1, BREAK_LOCK),
    PVDL: flag(2, { access: 'rs', changed: () => this.pvdLocked.set(true) }),
    ECCL: flag(3, BREAK_LOCK),
    SPF: flag(8, { access: 'rc_w1' }),
  })
  readonly swpr = this.register('SWPR', 0x20, {
    PAGE: field(0, 32, { access: 'rs', unmodelled: 'write protection of SRAM2' }),
  })
  readonly skr = this.register(
    'SKR',
    0x24,
    { KEY: field(0, 8, { access: 'w' }) },
    { afterWrite: (data) => this.writeKey(data & 0xff) },
  )

  /** High while the voltage detector is a break input of the timers. */
  readonly pvdLocked = this.line('PVD lock')
  /** The same for a lockup of the core. */
  readonly lockupLocked = this.line('lockup lock')

  private readonly key = this.keep('key', { writes: 0 })
  private readonly erase = this.tickTimer('erase', this.ports.hclk, () => this.finishErase())
  /** By MEM_MODE. 2 is the FMC and 6 is QUADSPI. */
  private readonly remappable: readonly (Area | undefined)[]
  private readonly boot = this.keep('boot', { mode: 0 })

  constructor(context: Context, ports: SyscfgPorts) {
    super(context, 'SYSCFG', ports)
    this.remappable = [ports.memories.flash, ports.memories.system, undefined, ports.memories.sram1]
  }

  /** The port, from 0 for A, that feeds one of EXTI lines 0 to 15. */
  portOf(line: number): number {
    return (this.exticr[line >>> 2].value >>> (4 * (line & 3))) & 7
  }

  /** After a system reset: the memory that the chip boots from is the reset value of MEM_MODE. */
  latchBootMode(): void {
    const mode = this.remappable.findIndex((area) => area === this.ports.bus.alias)
    this.memrmp.MEM_MODE = this.boot.mode = Math.max(mode, 0)
  }

  override reset(): void {
    // The firewall and the locks outlast RCC_APB2RSTR.SYSCFGRST on a chip, but not here.
    const remapped = this.memrmp.MEM_MODE !== this.boot.mode
    super.reset()
    this.memrmp.MEM_MODE = this.boot.mode
    if (remapped) this.remap(this.boot.mode)
    this.pvdLocked.set(false)
    this.lockupLocked.set(false)
    this.key.writes = 0
    this.erase.cancel()
    for (const line of range(16)) this.ports.reselect(line)
  }

  private get unlocked(): boolean {
    return this.key.writes === SRAM2_KEY.length
  }

  private remap(mode: number): void {
    const area = this.remappable[mode]
    if (area) this.ports.bus.remap(area)
    else this.unmodelled('SYSCFG_MEMRMP.MEM_MODE', 'external memory at address 0')
  }

  private writeKey(value: number): void {
    const { key } = this
    if (value === SRAM2_KEY[key.writes]) key.writes++
    else key.writes = value === SRAM2_KEY[0] ? 1 : 0
  }

  /** The datasheet gives no time for it; one word a cycle is an assumption. */
  private startErase(): void {
    this.erase.afterTicks(this.ports.memories.sram2.size / 4)
  }

  private finishErase(): void {
    const { sram2 } = this.ports.memories
    this.ports.bus.fill(sram2, 0, new Uint8Array(sram2.size))
    this.scsr.SRAM2ER = false
  }
}
