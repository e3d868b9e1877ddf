// `npm test`: installs, builds, then runs the unit tests and the window's tests.
import { npm, prepare } from './prepare.mjs'

prepare()
const passed = [npm('exec', '--', 'vitest', 'run'), npm('exec', '--', 'playwright', 'test')]
process.exitCode = passed.every(Boolean) ? 0 : 1
