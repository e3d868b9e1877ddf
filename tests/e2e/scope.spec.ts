import { readFileSync } from 'node:fs'
import { expect, test } from './support/bench'

/** The pixels of a screen that have a channel's colour, as [x, y] in shares of its size from the top left. */
async function inkOf(screen, channel) {
  const color = await channel.locator('b').evaluate((number) => getComputedStyle(number).color)
  return screen.locator('canvas').evaluate((canvas, wanted) => {
    const { width, height } = canvas
    const { data } = canvas.getContext('2d').getImageData(0, 0, width, height)
    const ink = []
    for (let i = 0; i < width * height; i++) {
      const alike = wanted.every((part, k) => Math.abs(data[4 * i + k] - part) < 12)
      if (alike && data[4 * i + 3] > 180) ink.push([(i % width) / width, Math.floor(i / width) / height])
    }
    return ink
  }, color.match(/\d+/g).map(Number))
}

function partsOf(page) {
  const table = page.getByRole('table', { name: 'Measurements' })
  return {
    screen: page.getByRole('img', { name: 'Channels against time' }),
    state: page.getByRole('status', { name: 'Trigger state' }),
    channel: (number) => page.getByRole('listitem', { name: `Channel ${number}` }),
    reading: (name, column) =>
      table
        .getByRole('row')
        .filter({ has: page.getByRole('rowheader', { name, exact: true }) })
        .getByRole('cell')
        .nth(column),
  }
}

test('the scope holds the waveforms still, measures, transforms and exports them', async ({ start }) => {
  const { page, view, saved } = await start({ example: 'waveforms' })
  const { screen, state, channel, reading } = partsOf(page)
  await expect(state).toHaveText('Triggered')
  await expect(reading('Frequency', 0)).toHaveText('1 kHz')
  await expect(reading('Peak to peak', 0)).toHaveText(/^(2|1\.99\d) V$/)
  await expect(reading('RMS', 0)).toHaveText('1.795 V')
  await expect(reading('Frequency', 1)).toHaveText('100 kHz')
  await expect(reading('Duty', 1)).toHaveText('20 %')

  // The shared axis moves on by whole periods, and the trace stays where it is.
  await page.getByLabel("The ADC's samples as dots").uncheck()
  const crestOf = (ink) => {
    const top = ink.filter(([x, y]) => x < 0.5 && y <= ink[0][1] + 0.01)
    return top.reduce((sum, [x]) => sum + x, 0) / top.length
  }
  const first = await view()
  for (let sweep = 0, last = first; sweep < 3; sweep++) {
    await expect.poll(async () => (await view()).from).toBeGreaterThan(last.from)
    last = await view()
    const periods = (last.from - first.from) * 1000
    expect(periods).toBeCloseTo(Math.round(periods), 3)
    expect(crestOf(await inkOf(screen, channel(1)))).toBeCloseTo(0.125, 1)
  }
  await page.getByLabel("The ADC's samples as dots").check()
  await expect.poll(async () => (await view()).from).toBeGreaterThan(0.11)
  await page.keyboard.press('Space')
  await expect(page.getByLabel('Actual speed')).toHaveText('paused')

  // At 1 V a division and half a division lower, the crest is at 1.8 divisions above the middle.
  await page.getByLabel("The ADC's samples as dots").blur()
  for (const key of ['[', 'PageDown']) await page.keyboard.press(key)
  await expect(channel(1).getByLabel('Per division')).toHaveValue('1')
  await expect.poll(async () => Math.abs(4 - 8 * (await inkOf(screen, channel(1)))[0][1] - 1.8)).toBeLessThan(0.1)

  const level = await page.getByRole('slider', { name: 'Trigger level' }).boundingBox()
  await page.mouse.move(level.x + 10, level.y + 7)
  await page.mouse.down()
  await page.mouse.move(level.x + 10, level.y - 50)
  await page.mouse.up()
  await expect(state).toHaveText('Untriggered')
  await page.keyboard.press('u')
  await expect(state).toHaveText('Triggered')

  await page.keyboard.press('v')
  await expect(page.getByRole('slider', { name: 'Voltage cursor 1' })).toHaveAttribute('aria-valuetext', '2.65 V')

  const png = readFileSync(await saved(() => page.getByRole('button', { name: 'Export the scope as PNG' }).click()))
  expect(png.toString('latin1', 1, 4)).toBe('PNG')
  expect(png.readUInt32BE(16)).toBe((await screen.boundingBox()).width)
  expect(png.length).toBeGreaterThan(10_000)

  const csv = readFileSync(
    await saved(() => page.getByRole('button', { name: 'Export the scope as CSV' }).click()),
    'utf8',
  )
  const [header, ...lines] = csv.trimEnd().split('\n')
  expect(header).toBe('seconds,PA0,PA0 ADC,PA6')
  const column = (index) => lines.map((line) => Number(line.split(',')[index]))
  expect(column(0).at(-1) - column(0)[0]).toBeCloseTo(2e-3, 4)
  for (const index of [1, 2]) expect(Math.max(...column(index)) - Math.min(...column(index))).toBeCloseTo(2, 2)

  await page.keyboard.press('x')
  await expect(page.getByRole('img', { name: 'Spectrum of PA0. Peak 1 kHz, −3.0 dBV' })).toBeVisible()

  // The DAC's pin against the one that it is wired to is a diagonal.
  await channel(2).getByLabel('Source').selectOption('PA4')
  await page.getByRole('button', { name: 'XY', exact: true }).click()
  const xy = page.getByRole('img', { name: 'PA4 against PA0' })
  const { width, height } = await xy.boundingBox()
  await expect(async () => {
    const ink = (await inkOf(xy, channel(2))).map(([x, y]) => [((x - 0.5) * width) / height, 0.5 - y])
    const figure = ink.filter(([x]) => Math.abs(x) < 0.5)
    expect(Math.max(...figure.map(([x]) => x))).toBeGreaterThan(0.2)
    expect(Math.max(...figure.map(([x, y]) => Math.abs(x - y)))).toBeLessThan(0.03)
  }).toPass()
})

test('a single sweep catches a glitch, which stays visible in the whole run', async ({ start }) => {
  const { page, view, seconds } = await start({ example: 'blink' })
  const { screen, state, channel, reading } = partsOf(page)
  await page.getByLabel('Find a pin').fill('pc3')
  await page.getByLabel('Drive PC3').selectOption('File')
  const chooser = page.waitForEvent('filechooser')
  await page.getByRole('group', { name: 'Signal on PC3' }).getByRole('button', { name: 'Choose' }).click()
  const buffer = Buffer.from('seconds,volts\n0,0.5\n1.25,3\n1.250001,0.5\n100,0.5\n')
  await (await chooser).setFiles({ name: 'glitch.csv', mimeType: 'text/csv', buffer })
  await expect(page.getByLabel('Voltage of PC3')).toHaveText('0.50 V')
  await expect.poll(seconds).toBeGreaterThan(2.6)

  // With no channel on, the scope finds the blinking LED by itself.
  await page.getByTitle('Show or hide Scope').click()
  await expect(page.getByRole('list', { name: 'Channels' })).toContainText('1 Hz, 3')
  await channel(4).getByLabel('Source').selectOption('PC3')
  const trigger = page.getByRole('group', { name: 'Trigger' })
  await trigger.getByLabel('Source').selectOption('4: PC3')
  await trigger.getByLabel('Level').fill('2 V')
  await trigger.getByLabel('Before').fill('20')
  await trigger.getByLabel('Before').blur()
  await page.getByLabel('Time per division').selectOption('500 ns/div')
  await page.keyboard.press('s')
  await expect(state).toHaveText('Armed')
  await page.keyboard.press('Shift+R')
  await expect(state).toHaveText('Caught')
  const { from, span } = await view()
  expect(from + 0.2 * span).toBeCloseTo(1.25, 9)

  await expect.poll(seconds).toBeGreaterThan(2)
  await page.keyboard.press('Space')
  await page.keyboard.press('f')
  await expect(reading('Max', -1)).toHaveText('3 V')
  await expect(async () => {
    const [[x, y]] = await inkOf(screen, channel(4))
    expect(x * (await view()).span).toBeCloseTo(1.25, 1)
    expect(y).toBeCloseTo(0.5 - (3 - 1.65) / 4, 1)
  }).toPass()
})
