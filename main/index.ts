import { join } from 'node:path'
import { app } from 'electron'
import { BenchHost } from './bench/host'
import { say } from './cli/messages'
import { BAD_INPUT, INTERNAL_ERROR } from './cli/statuses'
import { fromArguments } from './desktop/arguments'
import { confineSession, confineWebContents } from './desktop/security'
import { openWindow } from './desktop/window'
import { InputError } from './input-error'
import { readPages } from './server/pages'

async function start(): Promise<void> {
  const [host] = await Promise.all([BenchHost.create(fromArguments(process.argv)), app.whenReady()])
  app.once('will-quit', (event) => {
    // The bench first finishes its files and removes its pty links.
    event.preventDefault()
    void host.close().finally(() => app.exit())
  })
  confineSession(readPages())
  await openWindow(host)
}

if (process.env.L4BENCH_HOME) app.setPath('userData', join(process.env.L4BENCH_HOME, 'window'))
confineWebContents()
app.on('window-all-closed', () => app.quit())
start().catch((error: Error) => {
  const badInput = error instanceof InputError
  say(badInput ? error.message : String(error.stack))
  app.exit(badInput ? BAD_INPUT : INTERNAL_ERROR)
})
