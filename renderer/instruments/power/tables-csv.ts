import type { CodeFigures, Figures } from '../../../preload/instruments/power'

type Cell = string | number

const DIGITS = 9

/** A spreadsheet would take a symbol such as `=cmd()` for a formula, and `1E5` for a number. */
function cellText(cell: Cell): string {
  if (typeof cell === 'number') return String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(DIGITS)))
  const text = /^[\s=+\-@\d.]/.test(cell) ? `'${cell}` : cell
  return /[^\w.]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

/** All tables as one, with the range of time that each row is of. */
export function tablesCsv(figures: Figures, code: CodeFigures): string {
  const { from, to } = figures
  const codeRows = (table: string, shares: CodeFigures['functions']): Cell[][] =>
    shares.map(({ name, cycles, coulombs }) => [table, name, 0, code.seconds, '', coulombs, cycles])
  const rows: Cell[][] = [
    ['table', 'name', 'from', 'to', 'seconds', 'coulombs', 'count'],
    ['total', 'chip', from, to, to - from, figures.coulombs, ''],
    ['total', 'board', from, to, to - from, figures.boardCoulombs, ''],
    ...figures.modes.map(({ mode, seconds, coulombs, entries }) => [
      'mode',
      mode,
      from,
      to,
      seconds,
      coulombs,
      entries,
    ]),
    ...figures.wakeUps.map(({ source, count }) => ['wakeup', source, from, to, '', '', count]),
    ...codeRows('handler', code.handlers),
    ...codeRows('function', code.functions),
  ]
  return rows.map((row) => `${row.map(cellText).join()}\n`).join('')
}
