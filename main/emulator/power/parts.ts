import type { Core } from '../cpu/core'
import type { Bus } from '../kernel/bus'
import type { Dbgmcu } from '../peripherals/dbgmcu'
import type { Flash } from '../peripherals/flash/flash'
import type { Pwr } from '../peripherals/pwr/pwr'
import type { Rcc } from '../peripherals/rcc/rcc'
import type { Memories } from '../wiring/backplane'
import type { ResetDomain } from '../wiring/blocks'

/** What the power modes and the resets act on. */
export interface SystemParts {
  readonly core: Core
  readonly bus: Bus
  readonly memories: Memories
  readonly rcc: Rcc
  readonly pwr: Pwr
  readonly flash: Flash
  readonly dbgmcu: Dbgmcu
  /** Resets every block of a domain. */
  resetDomain(domain: ResetDomain): void
}
