import { defineConfig } from '@playwright/test'

export default defineConfig({
  testDir: 'tests/e2e',
  workers: 1,
  reporter: 'list',
  forbidOnly: true,
  timeout: 90_000,
  expect: { timeout: 30_000 },
  // One set of specs runs on both hosts; a tag keeps a test to one.
  projects: [
    { name: 'electron', grepInvert: /@serve/ },
    { name: 'serve', grepInvert: /@electron/ },
  ],
})
