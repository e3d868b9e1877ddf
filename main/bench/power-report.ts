import type { Share as Spender } from '../emulator/cpu/profile'
import type { Draw } from '../emulator/power/current/draw'
import type { Estimator } from '../emulator/power/current/estimator'
import type { Totals } from '../emulator/power/current/ledger'

/** The engines add up a function's charge in different steps, and so differ in its last bits. */
const DIGITS = 6

/** The report's `power` section. */
export interface PowerReport extends Pick<Totals, 'averageAmps' | 'peakAmps' | 'coulombs' | 'modes' | 'wakeups'> {
  readonly board: { readonly averageAmps: number; readonly coulombs: number }
  readonly functions: readonly Spender[]
  readonly handlers: readonly Spender[]
  readonly unknowns: Totals['unknowns']
  readonly longestState: Pick<Draw, 'mode' | 'amps' | 'shares' | 'board'> | null
}

function rounded(spenders: readonly Spender[]): Spender[] {
  return spenders
    .map((spender) => ({ ...spender, coulombs: Number(spender.coulombs.toPrecision(DIGITS)) }))
    .sort((a, b) => b.coulombs - a.coulombs || (a.name < b.name ? -1 : Number(a.name > b.name)))
}

export function powerReportOf(current: Estimator): PowerReport {
  const { seconds, averageAmps, peakAmps, coulombs, modes, wakeups, boardCoulombs, unknowns, longest } =
    current.totals()
  return {
    averageAmps,
    peakAmps,
    coulombs,
    modes,
    wakeups,
    board: { averageAmps: seconds > 0 ? boardCoulombs / seconds : 0, coulombs: boardCoulombs },
    functions: rounded(current.functions()),
    handlers: rounded(current.handlers()),
    unknowns,
    longestState: longest && { mode: longest.mode, amps: longest.amps, shares: longest.shares, board: longest.board },
  }
}
