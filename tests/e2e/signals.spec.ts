import { expect, test } from './support/bench'

test('pins take sources, files and filtered wires, which last through a reload', async ({ start }, info) => {
  const { page } = await start({ example: 'blink' })
  const editor = (pin) => page.getByRole('group', { name: `Signal on ${pin}` })
  const volts = (pin) => page.getByLabel(`Voltage of ${pin}`)
  const enter = async (pin, label, text) => {
    await editor(pin).getByLabel(label).fill(text)
    await page.keyboard.press('Enter')
  }
  await page.getByLabel('Find a pin').fill('pc')

  await page.getByLabel('Drive PC0').selectOption('DC')
  await page.getByLabel('Volts on PC0').fill('1.2')
  await expect(volts('PC0')).toHaveText('1.20 V')
  await enter('PC0', 'Voltage', '9')
  await expect(page.getByRole('alert')).toContainText('outside what a pin can take')

  await page.getByLabel('Drive PC1', { exact: true }).selectOption('Square')
  await enter('PC1', 'Frequency', '1M')
  await expect(editor('PC1').getByLabel('Frequency')).toHaveValue('1 MHz')
  await enter('PC1', 'Duty', '20')
  await page.getByLabel('Drive PC2').selectOption('Wire')
  await page.getByLabel('Wire to PC2 from').selectOption('PC1')
  await editor('PC2').getByRole('button', { name: 'RC filter' }).click()
  await expect(volts('PC2')).toHaveText('0.66 V')

  await page.getByLabel('Drive PC3').selectOption('File')
  const chooser = page.waitForEvent('filechooser')
  await editor('PC3').getByRole('button', { name: 'Choose' }).click()
  const buffer = Buffer.from('t (ms);U\n0;0,5\n10;2,25\n')
  await (await chooser).setFiles({ name: 'step.csv', mimeType: 'text/csv', buffer })
  await expect(volts('PC3')).toHaveText('2.25 V')

  await page.getByLabel('Find a pin').fill('')
  await page.getByLabel('Find a pin').blur()
  await page.keyboard.press('Shift+R')
  await expect(page.getByRole('alert')).toHaveCount(0)
  await enter('PC3', 'Gain', '0.4')
  await expect(volts('PC3')).toHaveText('0.90 V')
  await expect(volts('PC2')).toHaveText('0.66 V')
  await page.screenshot({ path: info.outputPath('signals.png') })

  await page.getByLabel('Drive PC2').selectOption('off')
  await expect(editor('PC2')).toHaveCount(0)
})
