import { parentPort, workerData } from 'node:worker_threads'
import { InputError } from '../input-error'
import type { Call, WorkerMessage } from './link'
import { type Commands, startService } from './service'

function post(message: WorkerMessage): void {
  parentPort?.postMessage(message)
}

let commands: Commands | undefined

parentPort?.on('message', async ({ id, name, params }: Call) => {
  try {
    // Built at the first call, so that a failure to build is that call's answer.
    commands ??= startService(workerData, post)
    post({ kind: 'result', id, result: await Reflect.apply(commands[name], commands, params) })
  } catch (error) {
    if (error instanceof InputError) post({ kind: 'failure', id, subject: error.subject, reason: error.reason })
    else post({ kind: 'failure', id, reason: (error as Error).message })
  }
})
