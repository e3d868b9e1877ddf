import { expect, test } from './support/bench'

test('one click runs an example, whose LED blinks and whose button changes the rate', async ({ start }) => {
  const { page, ledIsLit, terminal } = await start()
  await page.getByTestId('example-blink').click()
  await expect(page.getByLabel('SYSCLK')).toHaveText('80 MHz')
  await expect(page.getByRole('list', { name: 'Lanes' }).getByLabel('PA2', { exact: true })).toContainText('USART2_TX')
  for (const lit of [true, false, true]) await expect.poll(ledIsLit, { intervals: [40] }).toBe(lit)

  const button = page.getByRole('button', { name: 'Button B1' })
  await button.hover()
  await page.mouse.down()
  await expect(terminal).toContainText('Blinking at 2 Hz')
  await page.mouse.up()
  await expect(button).toHaveAttribute('aria-pressed', 'false')

  // The firmware ignores a press that comes too soon after a release.
  await expect(async () => {
    await page.keyboard.press('1', { delay: 100 })
    await expect(terminal).toContainText('Blinking at 5 Hz', { timeout: 1000 })
  }).toPass()

  await page.getByRole('button', { name: 'Button RESET' }).press('Enter')
  await expect(terminal).toContainText(/Blinking at 5 Hz.*Hello from/)
})

test('a pin can be driven and probed, and a supply beyond the limits is refused', async ({ start }) => {
  const { page, terminal, type } = await start({ example: 'console' })
  await expect(terminal).toContainText('Try help')
  await page.getByLabel('Drive PC13').selectOption('0')
  await type('button')
  await expect(terminal).toContainText('The button is down')

  await page.getByLabel('Find a pin').fill('pb7')
  await page.getByLabel('Probe PB7').click()
  await expect(page.getByRole('list', { name: 'Lanes' })).toContainText('PB7')

  await page.getByRole('textbox', { name: 'Supply' }).fill('5')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('alert')).toContainText('3.6')
  await expect(page.getByRole('textbox', { name: 'Supply' })).toHaveValue('3.3')
})

test('a finding gives its fix and leads to its moment', async ({ start }) => {
  const { page, view } = await start({ example: 'mistakes' })
  const finding = page
    .getByRole('region', { name: 'Findings' })
    .getByRole('listitem')
    .filter({ hasText: 'unclocked-access' })
  await expect(finding.first()).toContainText('Fix')
  await finding.first().click()
  await expect(finding.first()).toHaveAttribute('aria-current', 'true')
  await expect(page.getByRole('button', { name: 'Follow live' })).toHaveAttribute('aria-pressed', 'false')
  await expect(page.getByRole('img', { name: 'Time ruler' }).getByText('A', { exact: true })).toBeVisible()
  expect((await view()).span).toBe(5)
})
