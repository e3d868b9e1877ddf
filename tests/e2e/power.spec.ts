import { copyFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { exampleFile, expect, test } from './support/bench'

const PREFIXES = { p: 1e-12, n: 1e-9, µ: 1e-6, m: 1e-3, '': 1 }

/** "1.67 µA" as 1.67e-6. */
function valueOf(text) {
  const [, digits, prefix] = /([\d.]+) ([pnµm]?)[ACJs]\b/.exec(text) ?? []
  return Number(digits) * PREFIXES[prefix]
}

/** The window shows three digits, so a figure that is worked out from two or three others is this near. */
function expectNear(value, wanted, share = 0.015) {
  expect(Math.abs(value / wanted - 1)).toBeLessThan(share)
}

function panelOf({ page, view, seconds }) {
  const chart = page.getByRole('img', { name: 'Current against time' })
  const figures = page.getByRole('group', { name: 'Power figures' })
  const row = (table, name) =>
    page
      .getByRole('table', { name: table, exact: true })
      .getByRole('row')
      .filter({ has: page.getByRole('rowheader', { name }) })
  return {
    chart,
    figures,
    row,
    cells: (table, name) => row(table, name).getByRole('cell').allInnerTexts(),
    figure: async (name) => valueOf(await figures.locator('div', { hasText: name }).locator('dd').innerText()),
    show: (name) => page.getByRole('navigation', { name: 'Tables' }).getByRole('button', { name }).click(),
    async pauseAfter(time) {
      await expect.poll(seconds, { intervals: [100] }).toBeGreaterThan(time)
      await page.keyboard.press('Space')
      await expect(page.getByLabel('Actual speed')).toHaveText('paused')
      await page.keyboard.press('f')
      await expect.poll(async () => (await view()).span).toBeCloseTo(await seconds(), 2)
    },
    /** Where a moment lies on the screen, at a height from 0 to 1. */
    async pointAt(moment, height = 0.02) {
      const [{ from, span }, box] = await Promise.all([view(), chart.boundingBox()])
      return [box.x + ((moment - from) / span) * box.width, box.y + (1 - height) * box.height]
    },
    /** How far from the label `tick` the chart's lines cross a moment, in pixels upwards. */
    async linesAt(moment, tick) {
      const label = await page
        .getByRole('list', { name: 'Axis of current' })
        .getByText(tick, { exact: true })
        .boundingBox()
      const { from, span } = await view()
      const lines = await chart.locator('canvas').evaluate(
        (canvas, share) => {
          const { data } = canvas.getContext('2d').getImageData(Math.floor(share * canvas.width), 0, 1, canvas.height)
          const solid = Array.from({ length: canvas.height }, (_, y) => data[4 * y + 3] > 170)
          const { top, height } = canvas.getBoundingClientRect()
          return solid.flatMap((on, y) => (on && !solid[y - 1] ? [top + ((y + 1) * height) / canvas.height] : []))
        },
        (moment - from) / span,
      )
      return lines.map((y) => label.y + label.height / 2 - y)
    },
  }
}

// The leaky logger wakes each second, waits 200 ms for its sensor in Run, and spends the rest in Stop 1.

test('the trace shows the current on both axes, and what draws it', async ({ start }) => {
  const bench = await start({ example: 'leaky-logger' })
  const { page } = bench
  const { chart, row, cells, pauseAfter, pointAt, linesAt } = panelOf(bench)
  await expect(chart).toBeVisible()
  await pauseAfter(2.6)
  await expect(page.getByRole('list', { name: 'Legend' })).toHaveText(/Run\s*Stop 1/)
  await expect(page.getByRole('group', { name: 'Wake-up markers' })).toContainText('RTC_WKUP')

  await page.mouse.move(...(await pointAt(1.6)))
  await expect(page.getByRole('tooltip')).toContainText(/Stop 1\s*for 79\d ms/)
  const asleep = valueOf(await page.getByRole('tooltip').innerText())
  await expect(row('Chip', 'DBG_STOP')).toContainText('assumption')
  await expect(row('Chip', 'Stop 1')).toContainText('Table 46')
  await expect(row('Not counted', 'Floating inputs')).toContainText('PC0 PC1')
  // 3.3 V across the chip's 40 kΩ and the board's 4.7 kΩ.
  expectNear(valueOf((await cells('Chip', 'PC13 pull-down'))[1]), 3.3 / 44_700)
  const shares = (await page.getByRole('table', { name: 'Chip' }).locator('td:last-child').allInnerTexts()).map(valueOf)
  expect(shares).toEqual(shares.toSorted((a, b) => b - a))
  expectNear(
    shares.reduce((sum, amps) => sum + amps),
    asleep,
  )

  await expect(page.getByRole('region', { name: 'Findings' })).toContainText('costs 73.8 µA')

  // A click pins the moment.
  await page.mouse.click(...(await pointAt(1.1)))
  await page.mouse.move(0, 0)
  await expect(page.getByRole('region', { name: 'Draw' })).toContainText(/At cursor A.*Run at 4 MHz/s)

  const [[above], [below]] = [await linesAt(1.6, '100 µA'), await linesAt(1.6, '1 mA')]
  expectNear(1e-4 * 10 ** (above / (above - below)), asleep, 0.08)
  await page.keyboard.press('g')
  await expect(page.getByRole('button', { name: 'Linear' })).toHaveAttribute('aria-pressed', 'true')
  const [[overZero], [under]] = [await linesAt(1.6, '0 A'), await linesAt(1.6, '1 mA')]
  expectNear((1e-3 * overZero) / (overZero - under), asleep, 0.05)
})

test('a selection has its figures, tables, battery life and CSV', async ({ start }) => {
  const bench = await start({ example: 'leaky-logger' })
  const { page, saved } = bench
  const { figures, figure, row, cells, show, pauseAfter, pointAt } = panelOf(bench)
  await pauseAfter(2.8)
  await expect(figures).toContainText('Whole run')

  await page.keyboard.down('Shift')
  await page.mouse.move(...(await pointAt(0.6)))
  await page.mouse.down()
  await page.mouse.move(...(await pointAt(2.6)), { steps: 3 })
  await page.mouse.up()
  await page.keyboard.up('Shift')
  await expect.poll(() => figure('Time')).toBeCloseTo(2, 1)
  await expect(figures).toContainText('Selection')
  await show('Totals')
  await expect(row('Woken by', 'RTC_WKUP').getByRole('cell').first()).toHaveText('2')
  const [run, stop] = [await cells('Mode', 'Run'), await cells('Mode', 'Stop 1')].map((texts) => texts.map(valueOf))
  expectNear(run[0], 0.4, 0.03)
  const [mean, charge] = [await figure('mean'), await figure('Charge')]
  expectNear(mean, 0.2 * run[1] + 0.8 * stop[1], 0.03)
  expectNear(charge, run[2] + stop[2])
  expectNear(await figure('Energy'), 3.3 * charge)

  const csv = readFileSync(await saved(() => page.getByRole('button', { name: 'Export the current' }).click()), 'utf8')
  const [header, ...lines] = csv.trimEnd().split('\n')
  expect(header).toBe('seconds,IDD,board,VDD,mode')
  const rows = lines.map((line) => line.split(',').map(Number))
  expectNear(
    rows.slice(1).reduce((sum, [at], i) => sum + (at - rows[i][0]) * rows[i][1], 0),
    charge,
  )
  expectNear(Math.max(...rows.map(([, amps]) => amps)), await figure('Peak'))

  await show('Code')
  await expect(page.getByRole('table', { name: 'Function' }).getByRole('rowheader').first()).toHaveText(
    'wait_for_sensor',
  )
  await expect(row('Handler', 'RTC_WKUP')).toBeVisible()
  const tables = await saved(() => page.getByRole('button', { name: 'Export the tables' }).click())
  expect(readFileSync(tables, 'utf8')).toMatch(/^wakeup,RTC_WKUP,.*,2$[^]*^function,wait_for_sensor,/m)

  await show('Battery')
  await expect(page.getByRole('region', { name: 'Battery' })).toContainText('mean of the selection')
  const days = async () => Number.parseFloat(await page.getByLabel('Battery life').innerText())
  expectNear(await days(), 0.225 / mean / 24)
  await page.getByLabel('Cell').selectOption('2 × AA alkaline')
  expectNear(await days(), 2.5 / (mean + (0.03 * 2.5) / 8766) / 24)
  const capacity = page.getByRole('textbox', { name: 'Capacity' })
  await capacity.fill('100')
  await capacity.press('Enter')
  expectNear(await days(), 0.1 / mean / 24)
  await capacity.fill('-5')
  await capacity.press('Enter')
  await expect(page.getByRole('alert')).toContainText('Capacity: -5 mAh must be above 0')
  await expect(capacity).toHaveValue('100')
  await capacity.blur()

  // The keyboard selects one wake-up after another.
  await page.keyboard.press('w')
  await expect.poll(() => figure('Time')).toBeCloseTo(0.2, 1)
  expectNear(await figure('mean'), run[1])
  await page.keyboard.press('w')
  await expect(page.getByRole('group', { name: 'Cursors' })).toContainText(/A 2\.00/)
})

test('a baseline shows what a rebuild changed, and what heat does', async ({ start, home }) => {
  test.slow()
  const file = join(home, 'logger.elf')
  copyFileSync(exampleFile('leaky-logger'), file)
  const bench = await start({ file })
  const { page, seconds } = bench
  const { chart, row, cells, pauseAfter, linesAt } = panelOf(bench)
  await page.getByRole('button', { name: 'Power', exact: true }).click()
  await expect(chart).toBeVisible()
  await pauseAfter(2.5)
  await page.keyboard.press('k')
  await expect(row('Overall', 'Mean')).toContainText('same')

  copyFileSync(exampleFile('mended-logger'), file)
  await expect(page.getByRole('status')).toContainText('logger.elf was rebuilt')
  await page.reload()
  const details = page.getByRole('region', { name: 'Baseline' })
  await expect(details).toContainText('covered 0 %')
  await page.keyboard.press('Space')
  await expect(details).not.toContainText('Provisional')
  await expect(row('Mode adds', 'Stop 1')).toContainText('gone')
  await expect(row('Mode adds', 'Stop 2')).toContainText('new')
  await expect(row('Wake-ups', 'RTC_WKUP')).toBeVisible()
  await expect(row('Overall', 'Battery')).toContainText(/ d.* years\s*×/)
  await expect(row('Function adds', 'wait_for_sensor')).toContainText('÷')
  const [before, after, change] = await cells('Overall', 'Mean')
  expect(valueOf(after)).toBeLessThan(10e-6)
  expectNear(Number(change.replace('÷', '')), valueOf(before) / valueOf(after))
  await pauseAfter(await seconds())
  const [ghost, trace] = await linesAt(1.6, '10 µA')
  expect([ghost > 0, trace < 0]).toEqual([true, true])

  const temperature = page.getByRole('textbox', { name: 'Ambient temperature' })
  await temperature.fill('150')
  await temperature.press('Enter')
  await expect(page.getByRole('alert')).toContainText('-40 to 125 °C')
  await temperature.fill('85')
  await temperature.press('Enter')
  await expect(details).toContainText('kept at 3.3 V and 25 °C')
  await page.getByRole('button', { name: /^Reload/ }).click()
  await expect(row('Mode adds', 'Stop 2').getByRole('cell').nth(1)).toHaveText(/^\d\d(\.\d)? µA/)

  await page.getByRole('button', { name: 'Forget the baseline' }).click()
  await expect(page.getByRole('list', { name: 'Legend' })).not.toContainText('Baseline')
})
