import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import logger from '../../benchmarks/logger.bench'
import { useBuild, useFolder, useProcesses } from '../support/built'
import { expectWithin } from './support'

const built = useBuild()
const path = useFolder()
const start = useProcesses()

test('`run` gives the same charge in its report, its CSV and its summary', async () => {
  const options = '--for 100s --vdd 3 --temperature 55 --report report.json --csv idd.csv --probe idd'.split(' ')
  const { child, closed } = start(built.cli, ['run', logger.firmware(), ...options], { cwd: path() })
  child.stdin.end()
  const { status, stdout, stderr } = await closed
  const { power } = JSON.parse(readFileSync(path('report.json'), 'utf8'))
  expect([status, stdout]).toEqual([0, ''])
  expect(power).toMatchObject({ modes: { stop2: { entries: 10 }, run: { entries: 10 } }, wakeups: { RTC_WKUP: 9 } })
  expectWithin(power.modes.stop2.averageAmps, 4.29e-6, 1e-6)
  expectWithin(power.averageAmps * 100, power.coulombs, 1e-12)

  const [header, ...lines] = readFileSync(path('idd.csv'), 'utf8').trim().split('\n')
  const rows = lines.map((line) => line.split(',').map(Number))
  const coulombs = rows.reduce((sum, [seconds, amps], i) => sum + amps * ((rows[i + 1]?.[0] ?? 100) - seconds), 0)
  expect(header).toBe('seconds,IDD')
  expectWithin(coulombs, power.coulombs, 1e-5)
  expectWithin(Math.max(...rows.map(([, amps]) => amps)), power.peakAmps, 1e-5)

  expect(stderr).toContain(`mean ${(power.averageAmps * 1e6).toPrecision(3)} µA`)
  expect(stderr).toMatch(/\n {2}Stop 2 .* 4\.29 µA .*\n {2}Longest state: Stop 2 .*\n {2}Wake-ups: RTC_WKUP ×9\n/)
})
