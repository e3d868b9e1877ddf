import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { test as base, expect } from '@playwright/test'
import { mustSkip } from '../../support/system'
import { ROOT } from './command'
import { electronHost } from './electron'
import { serveHost } from './serve'

export { expect }

export function exampleFile(id) {
  return join(ROOT, 'resources/examples', id, `${id}.elf`)
}

/** Parts of the window, found as a user would name them. */
function partsOf(page) {
  const ruler = page.getByRole('img', { name: 'Time ruler' })
  const lanes = page.getByRole('img', { name: 'Logic lanes' })
  const terminal = page.getByRole('tabpanel')
  const view = () => ruler.evaluate(({ dataset }) => ({ from: Number(dataset.from), span: Number(dataset.span) }))
  return {
    lanes,
    terminal,
    view,
    ledIsLit: async () => (await page.getByRole('meter', { name: 'LED LD2' }).getAttribute('aria-valuenow')) > 50,
    /** Virtual time, for a run of less than a minute. */
    async seconds() {
      const text = await page.getByLabel('Time', { exact: true }).innerText()
      return text.endsWith(' s') ? Number.parseFloat(text) : 0
    },
    /** Where a moment lies on the screen, in the lane with this index. */
    async pointAt(moment, lane) {
      const [{ from, span }, box] = await Promise.all([view(), lanes.boundingBox()])
      const count = await page.getByRole('list', { name: 'Lanes' }).getByRole('listitem').count()
      return [box.x + ((moment - from) / span) * box.width, box.y + ((lane + 0.5) / count) * box.height]
    },
    async type(line) {
      await terminal.click()
      await page.keyboard.type(`${line}\n`)
    },
  }
}

export const test = base.extend({
  host: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use, { project }) => {
      const host = await (project.name === 'electron' ? electronHost() : serveHost())
      const skipped = mustSkip(`the window (${project.name})`, host.missing)
      await use(skipped ? null : host)
      await host.close?.()
    },
    { scope: 'worker', timeout: 240_000 },
  ],

  /** An empty folder, which also holds the bench's settings. */
  home: async ({ host }, use, info) => {
    info.skip(!host)
    mkdirSync(info.outputDir, { recursive: true })
    await use(info.outputDir)
  },

  /** Opens the window on `{ file }`, `{ example }` or nothing. Any uncaught error in its page fails the test. */
  start: async ({ host, home }, use) => {
    const started = []
    const errors = []
    await use(async (options = {}) => {
      const bench = await host.start(options, home)
      started.push(bench)
      bench.page.on('pageerror', (error) => errors.push(error.stack))
      await bench.page.getByRole('main').waitFor()
      return { ...bench, ...partsOf(bench.page) }
    })
    for (const bench of started) await bench.stop()
    expect(errors).toEqual([])
  },
})
