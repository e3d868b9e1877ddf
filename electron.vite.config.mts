import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import vue from '@vitejs/plugin-vue'
import { defineConfig, type MainViteConfig } from 'electron-vite'
import type { Plugin } from 'vite'

const HEADLESS = { cli: 'main/cli/index.ts', worker: 'main/bench/worker.ts' }

const executableCli: Plugin = {
  name: 'executable-cli',
  writeBundle: ({ dir = '' }) => chmodSync(join(dir, 'cli.js'), 0o755),
}

function main(input: Record<string, string>, emptyOutDir: boolean): MainViteConfig {
  return {
    plugins: [executableCli],
    build: {
      target: 'node18',
      emptyOutDir,
      // Commander and Zod are bundled: one file loads much faster than hundreds, and start-up counts in a short run.
      externalizeDeps: { exclude: ['commander', 'zod'] },
      rolldownOptions: {
        input,
        // V8 folds a `const` into the code that it optimises, but loads and checks a `var` or another chunk's export at each use.
        optimization: { inlineConst: { mode: 'all' } },
        output: {
          topLevelVar: false,
          // Chunks lie beside the entries, so that `__dirname` is out/main in all of them.
          chunkFileNames: '[name]-[hash].js',
          postBanner: ({ fileName }) => (fileName === 'cli.js' ? '#!/usr/bin/env node' : ''),
        },
      },
    },
  }
}

export default defineConfig(({ mode }) =>
  mode === 'cli'
    ? { main: main(HEADLESS, false) }
    : {
        main: main({ index: 'main/index.ts', ...HEADLESS }, true),
        // A sandboxed preload can require nothing but Electron.
        preload: {
          build: { target: 'node18', externalizeDeps: false, rolldownOptions: { input: 'preload/index.ts' } },
        },
        renderer: {
          root: 'renderer',
          plugins: [vue()],
          build: {
            target: 'chrome114',
            minify: true,
            chunkSizeWarningLimit: 2000,
            rolldownOptions: { input: 'renderer/index.html' },
          },
        },
      },
)
