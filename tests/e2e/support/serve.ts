import { chromium } from '@playwright/test'
import { findTool } from '../../support/system'
import { l4bench, SERVED_URL } from './command'

/** `l4bench serve`, in the system's Chromium. */
export async function serveHost() {
  const executablePath = ['chromium', 'google-chrome', 'chromium-browser'].map(findTool).find(Boolean)
  if (!executablePath) return { missing: ['chromium'] }
  const browser = await chromium.launch({ executablePath })

  return {
    missing: [],
    async start({ file, example }, home) {
      const args = [...(file ? [file] : []), ...(example ? ['--example', example] : [])]
      const server = l4bench(['serve', ...args], { L4BENCH_HOME: home })
      const page = await browser.newPage({ viewport: { width: 1280, height: 720 } })
      await page.goto(await server.printed(SERVED_URL))
      return {
        server,
        page,
        async openFile(path) {
          const chooser = page.waitForEvent('filechooser')
          await page.getByRole('button', { name: 'Open firmware' }).first().click()
          await (await chooser).setFiles(path)
        },
        async saved(action) {
          const download = page.waitForEvent('download')
          await action()
          return (await download).path()
        },
        stop: () => Promise.all([page.close(), server.stop()]),
      }
    },
    close: () => browser.close(),
  }
}
