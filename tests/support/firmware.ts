import { createHash } from 'node:crypto'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir, userInfo } from 'node:os'
import { join } from 'node:path'
import { COMPILE_FLAGS, gcc, KIT, KIT_SOURCES, LINK_FLAGS } from '../../scripts/toolchain'

export interface CompileOptions {
  /** What follows -O. The default is 2. */
  optimise?: 0 | 1 | 2 | 3 | 's' | 'g'
  /** `kit` (the default) has runtime.h; `newlib` is a whole C library; `none` has no start-up code or vectors either. */
  runtime?: 'kit' | 'newlib' | 'none'
  /** For compiler and linker. */
  flags?: string[]
}

const CACHE = join(tmpdir(), `l4bench-firmware-${userInfo().uid}`)
const digest = (value) => createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 24)

let toolsDigest
function digestOfTools() {
  const files = readdirSync(KIT, { recursive: true, encoding: 'utf8' }).filter((name) => /\.(c|h|ld)$/.test(name))
  const contents = files.sort().map((name) => readFileSync(join(KIT, name), 'utf8'))
  return digest([gcc(['--version']), COMPILE_FLAGS, LINK_FLAGS, contents])
}

/** The folder in which gcc ran on `files`. It appears whole or not at all, since test processes share the cache. */
function build(files: Record<string, string>, args: string[]) {
  const folder = join(CACHE, digest([(toolsDigest ??= digestOfTools()), files, args]))
  if (existsSync(folder)) return folder
  mkdirSync(CACHE, { recursive: true, mode: 0o700 })
  const scratch = mkdtempSync(`${folder}-`)
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(scratch, name), text)
    gcc([...COMPILE_FLAGS, `-ffile-prefix-map=${scratch}=${folder}`, ...args], scratch)
    renameSync(scratch, folder)
  } catch (error) {
    rmSync(scratch, { recursive: true })
    if (!existsSync(folder)) throw error
  }
  return folder
}

function kitObjects(runtime, flags) {
  if (runtime === 'none') return []
  const sources = [...KIT_SOURCES, runtime === 'newlib' ? 'newlib.c' : 'libc.c']
  const machine = flags.filter((flag) => flag.startsWith('-m'))
  const folder = build({}, ['-Os', '-ffreestanding', ...machine, '-c', ...sources.map((name) => join(KIT, name))])
  return sources.map((name) => join(folder, name.replace(/c$/, 'o')))
}

/** Builds the text of main.c, or files by name (.c, .S, .h), with the kit in resources/firmware. Returns the ELF's path. */
export function compile(source: string | Record<string, string>, options: CompileOptions = {}): string {
  const { optimise = 2, runtime = 'kit', flags = [] } = options
  const files = typeof source === 'string' ? { 'main.c': source } : source
  const inputs = [...Object.keys(files).filter((name) => /\.[csS]$/.test(name)), ...kitObjects(runtime, flags)]
  const libraries = runtime === 'newlib' ? ['-lm'] : ['-nostdlib', '-lgcc']
  const args = [`-O${optimise}`, ...flags, ...LINK_FLAGS, ...inputs, ...libraries, '-o', 'firmware.elf']
  return join(build(files, args), 'firmware.elf')
}
