import type { FlashTiming } from '../../cpu/ports'
import type { Bus } from '../../kernel/bus'
import type { Context } from '../../kernel/context'
import { hex } from '../../kernel/findings'
import { Peripheral } from '../../kernel/peripheral'
import { field, type Fields, flag, type Register } from '../../kernel/register'
import { Emitter } from '../../power/emitter'
import { OPTION_WORDS } from './option-bytes'

export interface FlashPorts {
  readonly bus: Bus
  setTiming(timing: FlashTiming): void
  flushInstructionCache(): void
  flushDataCache(): void
}

const KEYS = {
  PDKEYR: [0x0415_2637, 0xfafb_fcfd],
  KEYR: [0x4567_0123, 0xcdef_89ab],
  OPTKEYR: [0x0819_2a3b, 0x4c5d_6e7f],
}
const PROGRAMMING = { unmodelled: 'flash programming' }
const ERASING = { unmodelled: 'flash erasing' }
const READ_ONLY = { access: 'r' } as const
const CLEARED_BY_1 = { access: 'rc_w1' } as const

/** The flash interface, RM0351 chapter 3: timing, power-down, keys and the loaded options. */
export class Flash extends Peripheral<FlashPorts> {
  /** After FLASH_ACR has changed. */
  readonly changed = new Emitter()
  /** Whether each key register has just had its first key, and whether RUN_PD can be set. */
  private readonly keys = this.keep('keys', { PDKEYR: false, KEYR: false, OPTKEYR: false, powerDown: false })

  readonly acr = this.register(
    'ACR',
    0x00,
    {
      LATENCY: field(0, 3),
      PRFTEN: flag(8),
      ICEN: flag(9, { reset: 1 }),
      DCEN: flag(10, { reset: 1 }),
      ICRST: flag(11, { locked: (): boolean => this.acr.ICEN }),
      DCRST: flag(12, { locked: (): boolean => this.acr.DCEN }),
      RUN_PD: flag(13, { locked: () => !this.keys.powerDown, changed: (on) => (this.keys.powerDown = on) }),
      SLEEP_PD: flag(14),
    },
    { afterWrite: (): void => this.applyAccessControl() },
  )
  readonly pdkeyr = this.keyRegister('PDKEYR', 0x04, () => (this.keys.powerDown = true))
  readonly keyr = this.keyRegister('KEYR', 0x08, () => (this.cr.LOCK = false))
  readonly optkeyr = this.keyRegister('OPTKEYR', 0x0c, () => (this.cr.OPTLOCK &&= this.cr.LOCK))
  readonly sr = this.register('SR', 0x10, {
    EOP: flag(0, { ...CLEARED_BY_1, stuck: () => 'flash programming is not modelled' }),
    OPERR: flag(1, CLEARED_BY_1),
    PROGERR: flag(3, CLEARED_BY_1),
    WRPERR: flag(4, CLEARED_BY_1),
    PGAERR: flag(5, CLEARED_BY_1),
    SIZERR: flag(6, CLEARED_BY_1),
    PGSERR: flag(7, CLEARED_BY_1),
    MISERR: flag(8, CLEARED_BY_1),
    FASTERR: flag(9, CLEARED_BY_1),
    RDERR: flag(14, CLEARED_BY_1),
    OPTVERR: flag(15, CLEARED_BY_1),
    BSY: flag(16, READ_ONLY),
  })
  readonly cr = this.register(
    'CR',
    0x14,
    {
      PG: flag(0, PROGRAMMING),
      PER: flag(1),
      MER1: flag(2),
      PNB: field(3, 8),
      BKER: flag(11),
      MER2: flag(15),
      STRT: flag(16, { access: 'w', ...ERASING }),
      OPTSTRT: flag(17, { access: 'w', unmodelled: 'changing the option bytes' }),
      FSTPG: flag(18, PROGRAMMING),
      EOPIE: flag(24, { unmodelled: 'flash interrupts' }),
      ERRIE: flag(25, { unmodelled: 'flash interrupts' }),
      RDERRIE: flag(26, { unmodelled: 'read-out protection' }),
      OBL_LAUNCH: flag(27, { access: 'w', unmodelled: 'changing the option bytes' }),
      OPTLOCK: flag(30, { access: 'rs', reset: 1 }),
      LOCK: flag(31, { access: 'rs', reset: 1 }),
    },
    { locked: (): boolean => this.cr.LOCK },
  )
  readonly eccr = this.register('ECCR', 0x18, {
    ADDR_ECC: field(0, 19, READ_ONLY),
    BK_ECC: flag(19, READ_ONLY),
    SYSF_ECC: flag(20, READ_ONLY),
    ECCIE: flag(24),
    ECCC: flag(30, CLEARED_BY_1),
    ECCD: flag(31, CLEARED_BY_1),
  })
  readonly optr = this.register('OPTR', 0x20, {
    RDP: field(0, 8, READ_ONLY),
    BOR_LEV: field(8, 3, READ_ONLY),
    nRST_STOP: flag(12, READ_ONLY),
    nRST_STDBY: flag(13, READ_ONLY),
    nRST_SHDW: flag(14, READ_ONLY),
    IWDG_SW: flag(16, READ_ONLY),
    IWDG_STOP: flag(17, READ_ONLY),
    IWDG_STDBY: flag(18, READ_ONLY),
    WWDG_SW: flag(19, READ_ONLY),
    BFB2: flag(20, READ_ONLY),
    DUALBANK: flag(21, READ_ONLY),
    nBOOT1: flag(23, READ_ONLY),
    SRAM2_PE: flag(24, READ_ONLY),
    SRAM2_RST: flag(25, READ_ONLY),
  })

  constructor(context: Context, ports: FlashPorts) {
    super(context, 'FLASH', ports)
    this.declareProtection(1, 0x24, { PCROP_RDP: flag(31, READ_ONLY) })
    this.declareProtection(2, 0x44, {})
    this.loadOptions()
  }

  override reset(): void {
    super.reset()
    Object.assign(this.keys, { PDKEYR: false, KEYR: false, OPTKEYR: false, powerDown: false })
    this.loadOptions()
    this.applyAccessControl()
  }

  /** A store to the flash or the OTP area: no bus error, and no change. */
  program(address: number): void {
    if (this.cr.PG || this.cr.FSTPG) return
    this.sr.PGSERR = true
    this.context.raise('stray-flash-write', hex(this.context.pc()), (site) => ({
      severity: 'warning',
      message: `${site.function} writes to flash at ${hex(address)} while FLASH_CR.PG is 0: the write is lost and sets FLASH_SR.PGSERR.`,
      fix: 'Look for a null pointer, or a write to a constant: address 0 is an alias of the flash.',
    }))
  }

  reportFetchInPowerDown(): void {
    this.context.raise('flash-powered-down', 'FLASH_ACR.RUN_PD', (site) => ({
      severity: 'error',
      message: `${site.function} runs from flash while FLASH_ACR.RUN_PD has powered it down: a real chip would crash.`,
      fix: 'Keep the code, its handlers and the vector table in SRAM for as long as RUN_PD is set.',
    }))
  }

  private loadOptions(): void {
    const words: Record<string, { address: number } | undefined> = OPTION_WORDS
    for (const register of this.registers) {
      const word = words[register.name]
      if (word) register.value = this.ports.bus.read(word.address, 4)
    }
  }

  private applyAccessControl(): void {
    const { acr, ports } = this
    if (acr.ICRST) ports.flushInstructionCache()
    if (acr.DCRST) ports.flushDataCache()
    ports.setTiming({ latency: acr.LATENCY, prefetch: acr.PRFTEN, instructionCache: acr.ICEN, dataCache: acr.DCEN })
    this.changed.emit()
  }

  private keyRegister(name: keyof typeof KEYS, offset: number, unlock: () => void): Register {
    const [first, second] = KEYS[name]
    const afterWrite = (data: number): void => {
      if (this.keys[name] && data >>> 0 === second) unlock()
      this.keys[name] = data >>> 0 === first
    }
    return this.register(name, offset, { [name]: field(0, 32, { access: 'w' }) }, { afterWrite })
  }

  private declareProtection(bank: number, offset: number, extra: Fields): void {
    const pcrop = `PCROP${bank}`
    this.register(`${pcrop}SR`, offset, { [`${pcrop}_STRT`]: field(0, 16, READ_ONLY) })
    this.register(`${pcrop}ER`, offset + 4, { [`${pcrop}_END`]: field(0, 16, READ_ONLY), ...extra })
    for (const [index, area] of [`WRP${bank}A`, `WRP${bank}B`].entries()) {
      const fields = { [`${area}_STRT`]: field(0, 8, READ_ONLY), [`${area}_END`]: field(16, 8, READ_ONLY) }
      this.register(`${area}R`, offset + 8 + 4 * index, fields)
    }
  }
}
