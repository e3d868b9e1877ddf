const MODE_NAMES: Record<string, string> = {
  run: 'Run',
  lpRun: 'LP run',
  sleep: 'Sleep',
  lpSleep: 'LP sleep',
  stop0: 'Stop 0',
  stop1: 'Stop 1',
  stop2: 'Stop 2',
  standby: 'Standby',
  shutdown: 'Shutdown',
  vbat: 'VBAT',
}

/** The manual's name for a power mode of the protocol. */
export function modeName(mode: string): string {
  return MODE_NAMES[mode] ?? mode
}
