import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'

export const ROOT = join(__dirname, '../../..')

/** A running program, with all that it has printed so far. */
export function run(program, args, env = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...env } })
  const exited = once(child, 'close').then(([status]) => status)
  const running = {
    child,
    exited,
    output: '',
    /** The first match of `pattern` in the output, once there is one. */
    async printed(pattern) {
      while (!pattern.test(running.output)) {
        if (child.exitCode !== null || child.signalCode) throw new Error(`${program} ended with: ${running.output}`)
        await new Promise((resolve) => setTimeout(resolve, 20))
      }
      return pattern.exec(running.output)![0]
    },
    stop() {
      child.kill()
      return exited
    },
  }
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (running.output += data))
  return running
}

export function l4bench(args, env) {
  return run(process.execPath, [join(ROOT, 'out/main/cli.js'), ...args], env)
}

export const SERVED_URL = /http:\S+(?=\s)/
