// `npm start [-- ARGUMENTS]`: installs, builds and opens the bench, on the blink example unless told otherwise.
import { prepare } from './prepare.mjs'

prepare()
if (process.argv.length === 2) process.argv.push('--example', 'blink')
// npm runs scripts in the project, but paths on the command line are relative to where it was typed.
process.chdir(process.env.INIT_CWD ?? '.')
await import('../out/main/cli.js')
