import type { Register } from '../../kernel/register'
import type { WriteGuard } from '../write-guard'
import type { Rtc } from './rtc'

/** What the guards ask about. Each is true while writes are held off. */
export interface Locks {
  backupDomain(): boolean
  key(): boolean
  initialization(): boolean
  wakeupTimer(): boolean
  tamper(): boolean
  shift(): boolean
  calibration(): boolean
}

const ISR_INIT_RSF = 0xa0
const CR_FMT_REFCKON = 0x50
const CR_WUCKSEL = 0x07

/** For each register, what can keep a write from it, in the order in which firmware must clear the way. */
export function guardsOf(rtc: Rtc, locks: Locks): Map<Register, WriteGuard[]> {
  const backupDomain: WriteGuard = {
    holds: locks.backupDomain,
    reason: 'PWR_CR1.DBP is 0',
    fix: 'Set RCC_APB1ENR1.PWREN and then PWR_CR1.DBP (HAL_PWR_EnableBkUpAccess), after every reset and Standby.',
  }
  const key: WriteGuard = {
    holds: locks.key,
    reason: 'the RTC is write-protected',
    fix: 'Write 0xCA and then 0x53 to RTC_WPR first.',
  }
  const initialization: WriteGuard = {
    holds: locks.initialization,
    reason: 'RTC_ISR.INITF is 0',
    fix: 'Set RTC_ISR.INIT and wait for INITF first.',
  }
  const wakeupTimer: WriteGuard = {
    holds: locks.wakeupTimer,
    reason: 'the wake-up timer is running',
    fix: 'Clear RTC_CR.WUTE and wait for RTC_ISR.WUTWF first.',
  }
  const tamper: WriteGuard = {
    holds: locks.tamper,
    reason: 'a tamper flag in RTC_ISR holds the backup registers in reset',
    fix: 'Clear RTC_ISR.TAMPxF first.',
  }
  const alarm = (bit: 'ALRAE' | 'ALRBE'): WriteGuard => ({
    holds: () => rtc.cr[bit] && locks.initialization(),
    reason: `RTC_CR.${bit} is 1`,
    fix: `Clear RTC_CR.${bit} first.`,
  })
  const pending = (bit: string, holds: () => boolean): WriteGuard => ({
    holds,
    reason: `RTC_ISR.${bit} is 1`,
    fix: `Wait for RTC_ISR.${bit} to clear first.`,
  })

  const guards = new Map(rtc.registers.map((register) => [register, [backupDomain]]))
  const add = (registers: readonly Register[], ...more: WriteGuard[]): void => {
    for (const register of registers) guards.get(register)?.push(...more)
  }
  add([rtc.tr, rtc.dr, rtc.prer], key, initialization)
  add([rtc.cr], key, { ...initialization, bits: CR_FMT_REFCKON }, { ...wakeupTimer, bits: CR_WUCKSEL })
  add([rtc.isr], { ...key, bits: ISR_INIT_RSF })
  add([rtc.wutr], key, wakeupTimer)
  add([rtc.alrmar, rtc.alrmassr], key, alarm('ALRAE'))
  add([rtc.alrmbr, rtc.alrmbssr], key, alarm('ALRBE'))
  add([rtc.shiftr], key, pending('SHPF', locks.shift))
  add([rtc.calr], key, pending('RECALPF', locks.calibration))
  add(rtc.backup, tamper)
  return guards
}
