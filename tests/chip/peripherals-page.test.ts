import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { peripheralsPage } from '../../scripts/peripherals-page'

test('docs/peripherals.md is what `npm run docs` writes', async () => {
  expect(readFileSync('docs/peripherals.md', 'utf8')).toBe(await peripheralsPage())
})
