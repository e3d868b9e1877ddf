import type { ITheme } from '@xterm/xterm'
import type { Palette } from '../ui/theme'

export function terminalColors(colors: Palette): ITheme {
  return {
    background: colors.plot,
    foreground: colors.text,
    cursor: colors.accent,
    cursorAccent: colors.plot,
    selectionBackground: `${colors.accent}55`,
    red: colors.error,
    green: colors.good,
    yellow: colors.warning,
    blue: colors.accent,
  }
}
