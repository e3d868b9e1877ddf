import {
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { _electron } from '@playwright/test'
import { toArgument } from '../../../main/desktop/arguments'
import { findElectron, hasDisplay } from '../../../main/desktop/launch'
import { findTool } from '../../support/system'
import { ROOT, run } from './command'

/** A bare runtime runs only its own resources/app, so it gets a private twin in which that loads this project. */
function twinOf(executable, folder) {
  const runtime = dirname(executable)
  for (const name of readdirSync(runtime).filter((name) => name !== 'electron' && name !== 'resources')) {
    symlinkSync(join(runtime, name), join(folder, name))
  }
  const twin = join(folder, 'electron')
  try {
    linkSync(executable, twin)
  } catch {
    copyFileSync(executable, twin)
  }
  const app = join(folder, 'resources/app')
  mkdirSync(app, { recursive: true })
  writeFileSync(join(app, 'package.json'), JSON.stringify({ name: 'l4bench', main: 'index.js' }))
  // Playwright reaches the main process through `getBuiltinModule`, which came with Node 20.16.
  writeFileSync(join(app, 'index.js'), `process.getBuiltinModule ??= require\nrequire(${JSON.stringify(ROOT)})\n`)
  return twin
}

/** Real Electron, under Xvfb where there is one. */
export async function electronHost() {
  let executablePath = findElectron()
  const missing = [...(executablePath ? [] : ['Electron']), ...(hasDisplay() || findTool('Xvfb') ? [] : ['Xvfb'])]
  if (missing.length > 0) return { missing }

  const env = { ELECTRON_RUN_AS_NODE: undefined }
  const folder = mkdtempSync(join(tmpdir(), 'l4bench-electron-'))
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH
  if (override && !existsSync(join(override, 'resources/default_app.asar'))) {
    executablePath = twinOf(executablePath, folder)
    env.ELECTRON_OVERRIDE_DIST_PATH = folder
  }
  const xvfb = findTool('Xvfb') && run('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '1400x900x24'])
  if (xvfb) Object.assign(env, { DISPLAY: `:${await xvfb.printed(/^\d+$/m)}`, WAYLAND_DISPLAY: undefined })

  return {
    missing,
    env,
    async start(options, home) {
      const app = await _electron.launch({
        executablePath,
        args: [ROOT, toArgument(options)],
        env: { ...process.env, ...env, L4BENCH_HOME: home },
      })
      const page = await app.firstWindow()
      return {
        app,
        page,
        async openFile(path) {
          await app.evaluate(({ dialog }, path) => {
            dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] })
          }, path)
          await page.getByRole('button', { name: 'Open firmware' }).first().click()
        },
        /** Does what saves a file, and gives that file's path. */
        async saved(action) {
          const path = join(home, 'saved')
          const done = app.evaluate(
            ({ session }, path) =>
              new Promise((resolve) =>
                session.defaultSession.once('will-download', (_, item) => {
                  item.setSavePath(path)
                  item.once('done', () => resolve(path))
                }),
              ),
            path,
          )
          await action()
          return done
        },
        stop: () => app.close(),
      }
    },
    async close() {
      if (xvfb) await xvfb.stop()
      rmSync(folder, { recursive: true })
    },
  }
}
