import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { exampleFile, expect, test } from './support/bench'
import { l4bench, SERVED_URL } from './support/command'

test('a dead worker is reported and can be restarted @electron', async ({ start }) => {
  const { app, page, terminal } = await start()
  await app.evaluate(() => void process.on('worker', (worker) => (globalThis.worker = worker)))
  await page.getByTestId('example-blink').click()
  await expect(terminal).toContainText('Hello from')
  await app.evaluate(() => globalThis.worker.terminate())
  await page.getByRole('button', { name: 'Restart' }).click()
  await expect(terminal).toContainText(/started again.*Hello from/)
  await expect(page.getByRole('alert')).toHaveCount(0)
})

test('menus work, and the next start has the size, theme and recent files of the last @electron', async ({ start }) => {
  const first = await start({ file: exampleFile('console') })
  const scheme = ({ page }) => page.evaluate(() => document.documentElement.style.colorScheme)
  const firstScheme = await scheme(first)
  await first.app.evaluate(({ BrowserWindow, Menu }) => {
    BrowserWindow.getAllWindows()[0].setSize(1100, 700)
    Menu.getApplicationMenu().getMenuItemById('theme').click()
  })
  await expect.poll(() => scheme(first)).not.toBe(firstScheme)
  await expect.poll(() => first.page.evaluate(() => innerWidth)).toBe(1100)
  await first.stop()

  const second = await start()
  expect(await scheme(second)).not.toBe(firstScheme)
  expect(await second.page.evaluate(() => innerWidth)).toBe(1100)
  await second.app.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById('recent').submenu.items[0].click())
  await expect(second.terminal).toContainText('Try help')
})

test('the command starts Electron, and passes on its status for a bad file @electron', async ({ host, home }) => {
  const command = l4bench([join(home, 'absent.elf')], { ...host.env, L4BENCH_HOME: home })
  expect(await command.exited).toBe(2)
  expect(command.output).toContain('absent.elf: ')
})

test('the command hands its options to Electron, which tidies up at a signal @electron', async ({ host, home }) => {
  const link = join(home, 'tty')
  const command = l4bench(['--example', 'blink', '--serial', `USART2=pty:${link}`], { ...host.env, L4BENCH_HOME: home })
  try {
    await expect.poll(() => readdirSync(home)).toContain('tty')
    await expect.poll(() => existsSync(join(home, 'window/Local Storage'))).toBe(true)
  } finally {
    expect(await command.stop()).toBe(0)
  }
  expect(readdirSync(home)).not.toContain('tty')
  expect(command.output).not.toContain('served')
})

test('a lost connection is reported @serve', async ({ start }) => {
  const { page, server } = await start({ example: 'blink' })
  await server.stop()
  await expect(page.getByRole('alert')).toContainText('connection to the bench is lost')
  await page.getByRole('button', { name: 'Reconnect' }).click()
  await expect(page.getByText('does not answer')).toBeVisible()
})

test('where no window can open, the command says why and serves @serve', async ({ home }) => {
  const cases = [
    [{ DISPLAY: ':0', ELECTRON_OVERRIDE_DIST_PATH: home }, 'Electron could not be downloaded'],
    ...(process.platform === 'linux' ? [[{ DISPLAY: '', WAYLAND_DISPLAY: '' }, 'there is no display']] : []),
  ]
  for (const [env, reason] of cases) {
    const command = l4bench(['--example', 'blink'], { ...env, L4BENCH_HOME: home })
    try {
      expect((await fetch(await command.printed(SERVED_URL))).status).toBe(200)
      expect(command.output).toContain(reason)
    } finally {
      await command.stop()
    }
  }
})
