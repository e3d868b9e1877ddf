import { findTool, mustSkip } from '../support/system'
import { expect, test } from './support/bench'
import { run } from './support/command'

test('typing reaches the firmware, and its answer stays text', async ({ start }) => {
  const { page, terminal, type } = await start({ example: 'console' })
  await expect(terminal).toContainText('Try help')
  await type('led on')
  await expect(terminal).toContainText('The LED is on')
  await type('<img src=x>')
  await expect(terminal).toContainText('No command "<img"')
  await expect(page.locator('img')).toHaveCount(0)
  // None of those letters and spaces was taken for a shortcut.
  await expect(page.getByRole('button', { name: 'Run or pause' })).toHaveText('Pause')
  await page.keyboard.press('F6')
  await page.keyboard.press('?')
  await expect(page.getByRole('dialog')).toContainText('Next edge')
})

test('picocom talks to the firmware through the pty', async ({ start }) => {
  test.skip(mustSkip('picocom on the pty', findTool('picocom') ? [] : ['picocom']))
  const { page, ledIsLit } = await start({ example: 'console' })
  await page.getByRole('button', { name: 'Open a pty' }).click()
  const picocom = run('picocom', ['--baud', '115200', await page.getByTestId('bridge').innerText()])
  try {
    await picocom.printed(/Terminal ready/)
    picocom.child.stdin.write('led on\r')
    await expect.poll(() => picocom.output).toContain('The LED is on')
    await expect.poll(ledIsLit).toBe(true)
  } finally {
    // Not a signal, which picocom would pass on to the whole process group.
    picocom.child.stdin.end()
    await picocom.exited
  }
})
