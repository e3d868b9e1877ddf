import { readFileSync } from 'node:fs'
import { format } from 'prettier'
import { formatSi } from '../preload/si'
import { chipIn, measureWakeUp } from '../tests/current/conditions'
import { CURRENTS, measureRow, type Row, WAKE_UPS } from '../tests/current/datasheet'

const GENERATED = /(?<=<!-- npm run docs -->\n)[^]*(?=<!-- end -->)/

function amps(microamps: number): string {
  return formatSi(microamps * 1e-6, 'A')
}

function currentRow(row: Row): string {
  const measured = measureRow(row)
  const errors = row.figures.map(([, , microamps], i) => Math.abs(measured[i] / microamps - 1))
  const cell = (volts: number, celsius: number): string => {
    const i = row.figures.findIndex((figure) => figure[0] === volts && figure[1] === celsius)
    return i < 0 ? '' : `${amps(measured[i])} (${amps(row.figures[i][2]).replace(/ .*/, '')})`
  }
  const worst = `${(100 * Math.max(...errors)).toFixed(1)} %`
  return `| ${row.title} | ${row.table} | ${cell(3, 25)} | ${cell(3, 85)} | ${cell(1.8, 25)} | ${cell(3.6, 25)} | ${errors.length} | ${worst} |`
}

/** docs/power.md, with its comparison against the datasheet measured afresh. */
export function powerPage(): Promise<string> {
  const wakeUps = WAKE_UPS.map(
    ([title, conditions, micros]) =>
      `| ${title} | ${measureWakeUp(chipIn({ ...conditions, wakeable: true })).toFixed(2)} | ${micros} |`,
  )
  const tables = `
| State | Table | 3 V, 25 °C | 3 V, 85 °C | 1.8 V, 25 °C | 3.6 V, 25 °C | Points | Worst error |
|---|---|---|---|---|---|---|---|
${CURRENTS.map(currentRow).join('\n')}

| Event to first instruction | Measured, µs | T52, µs |
|---|---|---|
${wakeUps.join('\n')}

`
  return format(readFileSync('docs/power.md', 'utf8').replace(GENERATED, tables), { parser: 'markdown' })
}
