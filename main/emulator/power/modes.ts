/** As the report names them. */
export type PowerMode =
  'run' | 'lpRun' | 'sleep' | 'lpSleep' | 'stop0' | 'stop1' | 'stop2' | 'standby' | 'shutdown' | 'vbat'

export type StopMode = 'stop0' | 'stop1' | 'stop2'

export type DeepMode = StopMode | 'standby' | 'shutdown'

/** By PWR_CR1.LPMS; the values above are Shutdown. */
const DEEP_MODES: readonly DeepMode[] = ['stop0', 'stop1', 'stop2', 'standby']

export type ResetCause =
  | 'power-on'
  | 'brown-out'
  | 'pin'
  | 'software'
  | 'iwdg'
  | 'wwdg'
  | 'firewall'
  | 'option-bytes'
  | 'low-power'
  | 'standby'
  | 'shutdown'

export function deepModeOf(lpms: number): DeepMode {
  return DEEP_MODES[lpms] ?? 'shutdown'
}

export function isStop(mode: PowerMode): mode is StopMode {
  return mode === 'stop0' || mode === 'stop1' || mode === 'stop2'
}

/** The core domain has no supply: its registers are lost and GPIO drives nothing. */
export function isUnpowered(mode: PowerMode): boolean {
  return mode === 'standby' || mode === 'shutdown' || mode === 'vbat'
}

export function isRun(mode: PowerMode): boolean {
  return mode === 'run' || mode === 'lpRun'
}

export function isSleep(mode: PowerMode): boolean {
  return mode === 'sleep' || mode === 'lpSleep'
}

/** Stop and below: SYSCLK has stopped. */
export function isDeep(mode: PowerMode): boolean {
  return isStop(mode) || isUnpowered(mode)
}

/** These reset all but the backup domain, and clear the flags of earlier resets. */
export function isSupplyReset(cause: ResetCause): boolean {
  return cause === 'power-on' || cause === 'brown-out' || cause === 'shutdown'
}
