import type { PowerModeName } from '../../../preload/names'
import { useTheme } from '../../ui/theme'

/** Warm while the core runs, and cool once the clocks have stopped. */
export function modeColor(mode: PowerModeName): string {
  const { trace, colors } = useTheme()
  return {
    run: trace(2),
    lpRun: trace(5),
    sleep: trace(3),
    lpSleep: trace(6),
    stop0: trace(1),
    stop1: trace(4),
    stop2: trace(0),
    standby: colors.note,
    shutdown: trace(7),
    vbat: colors.cursor,
  }[mode]
}
